# When the FDP starts: after any airport standby, as delays have moved it, and earlier for the cabin.
# ORO.FTL.205(c) and (g), CS FTL.1.205(d) and 225(a).
parameters:
  cabin_early_report:
    value: "0:00"
    override: free
    source: ORO.FTL.205(c)
    description: How long before the pilots the cabin crew report. A stated report earns only as much as it is early.
  max_cabin_credit: {value: "1:00", override: lower, source: ORO.FTL.205(c)}
  second_notice_takes_least: {value: true, description: "U14: after two delays, the worst report time sets the limit."}
  cabin_credit_needs_briefing:
    value: true
    description: "U27: the cabin's longer FDP needs the FDP to begin with a sector's briefing, not with other duty."

attributes:
  scheduled_report: {level: duty, type: instant, default: duty.reported, description: The report before any delay.}
  first_delayed_report: {level: duty, type: instant, default: duty.reported, description: As the first notice gave it.}
  second_notice: {level: duty, type: instant, default: duty.reported, description: When a second delay was announced.}
  undisturbed: {level: duty, type: truth, default: false, description: The crew was left alone during a delay.}

define:
  duty.reported: >
    duty.min(leg.report where leg.kind in ["flight", "ground"], duty.report)
    if duty.any(leg.kind == "airport_standby") else duty.report
  duty.airport_standby: duty.reported - duty.report
  duty.delay: duty.reported - duty.scheduled_report
  duty.delay_was_rest: duty.undisturbed and duty.delay >= 10:00
  duty.delayed_twice: duty.first_delayed_report != duty.reported or duty.second_notice < duty.reported
  duty.fdp_start: >
    min(duty.reported, duty.first_delayed_report, duty.second_notice + 1:00) if duty.delayed_twice else duty.reported
  duty.fdp_time: max(duty.on_blocks - duty.fdp_start, 0:00)

  # The cabin's earlier report, ORO.FTL.205(c).
  early_report: cabin_early_report if crew.category == "cabin" else 0:00
  duty.opening_brief: >
    duty.first(leg.brief) if duty.first(leg.is_flight)
    else duty.min(leg.departure where leg.is_flight, duty.report) - duty.first_flight_report
  duty.opens_with_sector: >
    duty.first(leg.operated) if duty.first(leg.is_flight)
    else duty.any(leg.operated and leg.report == duty.reported)
  duty.cabin_lead: >
    0:00 if cabin_credit_needs_briefing and not duty.opens_with_sector
    else min(early_report, max(duty.opening_brief - report_time, 0:00))
  duty.cabin_credit: min(duty.cabin_lead, max_cabin_credit)
  duty.pilots_fdp: duty.fdp_time - duty.cabin_credit

rules:
  second_notice_precedes_report:
    level: duty
    severity: input
    when: stated(duty.second_notice)
    require: duty.second_notice <= duty.reported
    message: second_notice is {actual}, after the report at {limit}; give the time of the notice

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: a short delay keeps the first limit, days: MAD-LOS 08:59+6:00 scheduled_report=05:00, expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: even a better one, days: MAD-LOS 16:59+6:00 scheduled_report=13:00, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: four hours take the lower, days: MAD-LOS 17:00+6:00 scheduled_report=13:00, expect: legal,
       limits: {max_daily_fdp: "11:00"}}
    - {name: ten undisturbed hours start afresh, days: MAD-LOS 07:00+6:00 scheduled_report=21:00 undisturbed,
       expect: legal, limits: {max_daily_fdp: "13:00"}}
    - name: after a second notice the FDP has begun
      days: &twice MAD-LOS 15:00-21:00 scheduled_report=12:00 first_delayed_report=14:00 second_notice=12:30
      expect: legal
      values: {max_daily_fdp: "7:30"}
      limits: {max_daily_fdp: "12:00"}
    - {name: U14 as first planned, set: {second_notice_takes_least: false}, days: *twice, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: an FDP that began with a second notice is duty from then, expect: [min_rest], limits: {min_rest: "12:30"},
       days: [MAD-LOS-MAD 10:00-20:30 scheduled_report=07:00 first_delayed_report=08:00 second_notice=07:30,
              MAD-BCN 08:30-09:30]}
    - {name: a stated report at the pilots' time earns nothing, category: cabin, expect: [max_daily_fdp],
       set: {report_time: "1:00", cabin_early_report: "9:00"}, days: MAD-LOS-MAD 22:00+10:01 report=21:00,
       limits: {max_daily_fdp: "11:00"}}
    - {name: a lead of over an hour moves no clock, category: cabin, set: {cabin_early_report: "9:00"},
       days: MAD-LOS 06:00+4:00, expect: [max_daily_fdp], limits: {max_daily_fdp: "12:00"}}
    - {name: U27, category: cabin, set: {cabin_early_report: "0:15"}, expect: [max_daily_fdp],
       limits: {max_daily_fdp: "13:00"}, days: &briefed [ground 07:00-08:00, MAD-LOS-MAD 09:00-20:15]}
    - {name: U27 nor after positioning, category: cabin, set: {cabin_early_report: "0:15"}, expect: [max_daily_fdp],
       days: [MAD-BCN 07:15-08:00 deadhead, BCN-LOS-MAD 09:00-20:15]}
    - {name: U27 after any duty, category: cabin, set: {cabin_early_report: "0:15", cabin_credit_needs_briefing: false},
       days: *briefed, expect: legal}
    - {name: a notice after the report, days: MAD-BCN 08:00+1:00 second_notice=2027-01-11T08:01,
       expect: [second_notice_precedes_report]}
