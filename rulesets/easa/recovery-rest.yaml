# Recurrent extended recovery rest, ORO.FTL.235(d) and CS FTL.1.235(a)(2), and that for a new base, CS FTL.1.200(b).
parameters:
  min_recovery_rest: {value: "36:00", override: higher, source: ORO.FTL.235(d)}
  max_between_recovery_rests: {value: "168:00", override: lower, source: ORO.FTL.235(d)}
  min_rest_after_disruption: {value: "60:00", override: higher, source: CS FTL.1.235(a)(2)}
  long_rest_counts_once: {value: true, description: "U21: a rest of 4 local days is one of the month's two, not both."}
  leave_counts_twice_from:
    value: 14
    override: higher
    description: "U21: a rest with this many local days in the month is both of its two."
  short_recovery_is_a_breach: {value: true, description: "U22: under 60 hours where 60 are due is itself a breach."}

attributes:
  new_base: {level: duty, type: truth, default: false, description: The first duty at a new home base.}
  disruptive_duties: {level: crew, type: number, default: 0, description: From the last recovery rest to the roster.}

define:
  duty.after_two_nights: duty.free_time >= min_recovery_rest and duty.nights_before >= 2
  duty.earlier_disruptions: previous(duty.disruptions, crew.disruptive_duties)
  duty.after_recovery: >
    duty.after_two_nights and (duty.free_time >= min_rest_after_disruption or duty.earlier_disruptions < 4)
  duty.disruptions: count_since(duty.disruptive, duty.after_recovery, crew.disruptive_duties)
  duty.recovered_at: >
    latest(duty.start where duty.after_recovery, otherwise(history.recovery_rest_end, roster.first(duty.start)))

  # Rests with two local days in the calendar month, counted up to each duty and then to the month's end.
  duty.month: month_start(duty.start, crew.base)
  duty.month_end: month_start(duty.start, crew.base, 1)
  duty.days_before: whole_days(max(duty.free_since, duty.month), duty.start, duty.origin)
  duty.days_after: whole_days(duty.release, duty.month_end, duty.destination)
  most_from_one_rest: 1 if long_rest_counts_once else 2
  duty.long_rests_before: >
    2 if duty.days_before >= leave_counts_twice_from else min(floor(duty.days_before / 2), most_from_one_rest)
  duty.long_rests_after: >
    2 if duty.days_after >= leave_counts_twice_from else min(floor(duty.days_after / 2), most_from_one_rest)
  duty.long_rests: sum_since(duty.long_rests_before, previous(duty.start, duty.start) < duty.month)

rules:
  recovery_rest:
    level: duty
    source: ORO.FTL.235(d)
    require: duty.release - duty.recovered_at <= max_between_recovery_rests
    message: "{actual} since the last recovery rest exceeds {limit}"
  two_local_days:
    level: duty
    source: ORO.FTL.235(d)
    description: Tested on the last duty of each calendar month that the roster covers whole.
    when: >
      given(roster.start) and otherwise(roster.start, duty.start) <= duty.month
      and otherwise(roster.end, duty.start) >= duty.month_end and next(duty.start, duty.month_end) >= duty.month_end
    require: duty.long_rests + duty.long_rests_after >= 2
    message: The month has {actual} recovery rest{s} of two local days, and needs {limit}
  new_base_rest:
    level: rest
    source: CS FTL.1.200(b)
    when: next(duty.new_base)
    require: rest.length >= 72:00 and next(duty.nights_before) >= 3
    message: Rest of {rest.length} before the first duty at a new base needs 72:00 and 3 local nights
  rest_after_disruption:
    level: duty
    source: CS FTL.1.235(a)(2)
    when: >
      short_recovery_is_a_breach and (duty.number > 1 or given(history.last_release)) and duty.after_two_nights
      and duty.earlier_disruptions >= 4
    require: (duty.free_time if duty.number > 1 else duty.start - history.last_release) >= min_rest_after_disruption
    message: Recovery rest of {actual} after {duty.earlier_disruptions} disruptive duties is under {limit}
  disruptive_duties_is_a_count:
    level: roster
    severity: input
    when: stated(crew.disruptive_duties)
    require: crew.disruptive_duties >= 0 and floor(crew.disruptive_duties) == crew.disruptive_duties
    message: disruptive_duties is {crew.disruptive_duties}; give a whole number from 0

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: the last recovery rest is history, history: {recovery_rest_end: 2027-01-04T09:00},
       days: MAD-BCN 08:00-09:01, expect: [recovery_rest]}
    - {name: so are disruptive duties, crew: {disruptive_duties: 3}, expect: [rest_after_disruption],
       days: {1: MAD-BCN-MAD 05:30-09:00, 3: MAD-BCN 09:00-10:00}}
    - {name: a part of a month is not tested, period: 1 to 20, expect: legal,
       days: {1 to 5: &office ground 09:00-16:00, 7 to 11: *office, 13 to 17: *office, 19 to 20: *office}}
    - {name: a new base, days: {1: *office, 4: MAD-BCN 16:00-17:00 new_base}, expect: legal}
    - {name: a minute too soon, days: {1: *office, 4: MAD-BCN 15:59-17:00 new_base}, expect: [new_base_rest]}
    - {name: leave is rest, days: {1 to 5: *office, 6: leave, 7 to 11: *office}, expect: legal}
    - {name: and so is sickness, days: {1 to 5: *office, 6: sick, 7 to 11: *office}, expect: legal,
       values: {recovery_rest: "103:00", duty_7_days: "42:00"}}
    - {name: but only with its two nights, expect: [recovery_rest],
       days: {1 to 5: *office, 6: sick, 7: ground 05:00-12:00, 8: *office}}
    - {name: and 60 hours where they are due, expect: [rest_after_disruption],
       days: {1 to 4: ground 05:30-09:00, 5: leave, 6: MAD-BCN 09:00-10:00}}
    - {name: nobody is debriefed on leave, set: {release_time: "0:30"}, days: {1: MAD-BCN-MAD 20:00-23:31, 2: leave},
       expect: [days_off_kept]}
    - {name: two days of leave and two of sickness are the month's two rests, date: 2027-02-01, period: 1 to 28,
       expect: legal, values: {two_local_days: 2},
       days: {1 to 6: *office, 7 to 8: leave, 9 to 13: *office, 14 to 15: sick, 16 to 21: *office, 23 to 28: *office}}
    - {name: one day of sickness is not, date: 2027-02-01, period: 1 to 28, expect: [two_local_days],
       days: {1 to 6: *office, 7 to 8: leave, 9 to 14: *office, 15: sick, 16 to 21: *office, 23 to 28: *office}}
    - {name: a month of leave, date: 2027-02-01, period: 1 to 28, days: {1 to 28: leave}, expect: legal}
    - {name: U21 a fortnight of leave and sickness is both, date: 2027-02-01, period: 1 to 28, expect: legal,
       days: {1 to 7: leave, 8 to 14: sick, 15 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
    - {name: U21 a day less is one, date: 2027-02-01, period: 1 to 28, expect: [two_local_days],
       days: {1 to 7: leave, 8 to 13: sick, 14 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
    - {name: U21, date: 2027-02-01, period: 1 to 28, expect: [two_local_days],
       days: &leave {14 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
    - {name: U21 two free weeks, date: 2027-02-01, period: 1 to 28, expect: legal,
       days: {15 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
    - {name: U21 at the month's end, date: 2027-02-01, period: 1 to 28, expect: legal,
       days: {1 to 4: *office, 6 to 9: *office, 11 to 14: *office}}
    - {name: U21 from five days, date: 2027-02-01, period: 1 to 28, set: {leave_counts_twice_from: 5}, days: *leave,
       expect: legal}
    - {name: U21 twice, date: 2027-02-01, period: 1 to 28, set: {long_rest_counts_once: false}, days: *leave,
       expect: legal}
    - {name: U22 no breach and no recovery, set: {short_recovery_is_a_breach: false},
       days: {1 to 4: ground 05:30-09:00, 6: MAD-BCN 09:00-10:00}, expect: legal, values: {recovery_rest: "124:30"}}
    - {name: fewer duties than none, crew: {disruptive_duties: -4}, days: MAD-BCN 12:00-13:00,
       expect: [disruptive_duties_is_a_count]}
