# Standby, ORO.FTL.225 and CS FTL.1.225. Rows of standby that touch are one standby.
parameters:
  call_out_time:
    value: "2:00"
    override: free
    source: CS FTL.1.225(b)(10)
    description: The longest time from the end of a standby to a report that it called for.
  max_airport_standby_and_fdp: {value: "16:00", override: lower, source: CS FTL.1.225(a)(2)(ii)}
  max_standby: {value: "16:00", override: lower, source: CS FTL.1.225(b)(1)}
  max_awake: {value: "18:00", override: lower, source: CS FTL.1.225(b)(2)}
  standby_share: {value: 0.25, override: higher, source: CS FTL.1.225(b)(3)}
  standby_cap_binds_split_duty: {value: true, description: "U16: airport standby and a split duty may total 16 hours."}
  awake_time_is_a_limit: {value: true, description: "U17: 18 hours awake is a limit, not only a matter of procedure."}
  standby_sets_rest: {value: true, description: "U18: rest after an uncalled standby is at least its length."}

attributes:
  contact:
    level: duty
    type: instant
    default: duty.report if duty.reserve > 0:00 else duty.start
    description: When the operator called the crew from standby or reserve.

define:
  duty.continues_standby: >
    duty.standby > 0:00 and duty.free_time == 0:00 and previous(duty.standby > 0:00 and not duty.has_work, false)
  duty.idle_at_airport: duty.any(leg.kind == "airport_standby" and leg.departure >= duty.on_blocks)
  duty.standby_start: latest(duty.start where not duty.continues_standby, duty.start)
  duty.whole_standby: duty.report - duty.standby_start if duty.standby > 0:00 else 0:00
  duty.first_contact: >
    min(previous(duty.first_contact, duty.start), duty.contact) if duty.continues_standby and not stated(duty.contact)
    else duty.contact
  duty.standby_asleep: >
    overlap(duty.standby_start, min(duty.first_contact, duty.report), 23:00, 07:00, duty.origin)
    if duty.standby > 0:00 and touches(duty.standby_start, duty.standby_start, 23:00, 06:59, duty.origin) else 0:00
  duty.standby_loss: >
    max(duty.airport_standby - 4:00, 0:00)
    + max(duty.whole_standby - duty.standby_asleep - (8:00 if duty.augmented or duty.split else 6:00), 0:00)

rules:
  max_standby:
    level: duty
    source: CS FTL.1.225(b)(1)
    when: duty.standby > 0:00
    require: duty.whole_standby <= max_standby
    message: Standby of {actual} exceeds {limit}
  awake_time:
    level: duty
    source: CS FTL.1.225(b)(2)
    when: awake_time_is_a_limit and duty.standby > 0:00 and duty.is_fdp
    require: duty.on_blocks - duty.standby_start - duty.standby_asleep <= max_awake
    message: Standby and FDP mean {actual} awake, which exceeds {limit}
  call_out:
    level: duty
    source: CS FTL.1.225(b)(4)
    when: duty.standby > 0:00 and duty.has_work
    require: duty.report - duty.first(leg.arrival) <= call_out_time and duty.contact <= duty.first(leg.arrival)
    message: The standby ended at {duty.first(leg.arrival)} with no call for this duty, so a rest must come first

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: standby of 16:00, days: standby 07:00-23:00, expect: legal}
    - {name: and of 16:01, days: standby 07:00-23:01, expect: [max_standby]}
    - {name: 18 hours awake, days: [standby 08:00-14:00, MAD-LOS-MAD 14:00-02:00], expect: legal}
    - {name: and a minute, days: &awake [standby 08:00-14:00, MAD-LOS-MAD 14:00-02:01], expect: [awake_time]}
    - {name: a duty soon after an uncalled standby, days: [standby 08:00-12:00, MAD-BCN 14:01-15:00],
       expect: [call_out]}
    - {name: rest after standby, days: &rested [standby 07:00-21:00, ground 10:59-12:00], expect: [min_rest]}
    - {name: rest after airport standby, days: [airport_standby 12:00-20:00, ground 07:59-12:00], expect: [min_rest]}
    - {name: rest comes before a standby with a call,
       days: [ground 12:00-20:00, standby 06:00-10:00, MAD-BCN 10:00-11:00], expect: [min_rest]}
    - {name: an uncalled standby is not added to the duty before, expect: legal, limits: {min_rest: "13:00"},
       days: [MAD-LOS-MAD 07:00-20:00, standby 06:00-16:00, MAD-BCN 05:00-06:00]}
    - {name: rows of standby that touch are one, days: [standby 08:00-12:00, standby 12:00-16:00, MAD-BCN 16:00-17:00],
       expect: legal, limits: {max_daily_fdp: "9:30"}}
    - {name: of 16 hours at most, days: [standby 07:00-15:00, standby 15:00-23:01], expect: [max_standby]}
    - {name: with the rest before its first row, expect: [min_rest],
       days: [MAD-BCN-MAD 16:00-22:00, standby 08:00-12:00, standby 12:00-14:00, MAD-BCN 14:00-15:00]}
    - {name: and the night left out until the call,
       days: [standby 23:00-00:00, standby 00:00-09:00, MAD-BCN 09:00-10:00 contact=08:00],
       expect: legal, limits: {max_daily_fdp: "13:00"}}
    - {name: standby at the airport after an FDP is followed by rest too, expect: [min_rest],
       days: [MAD-BCN-MAD 08:00-11:00, airport_standby 12:00-16:00, ground 22:00-23:00]}
    - {name: U16, expect: legal, limits: {max_daily_fdp: "13:00"},
       days: &capped [airport_standby 06:00-09:00, MAD-BCN 09:00-10:00 split_duty accommodation=basic,
              BCN-MAD 14:30-16:00]}
    - {name: U16 lifted, set: {standby_cap_binds_split_duty: false}, days: *capped, expect: legal,
       limits: {max_daily_fdp: "15:00"}}
    - {name: U17 as procedure, set: {awake_time_is_a_limit: false}, days: *awake, expect: legal}
    - {name: U18 the floor, set: {standby_sets_rest: false}, days: *rested, expect: legal}
