description: Reserve, 700.70(5) to (10) and 700.50(5). Both `standby` and `reserve` are reserve availability periods.

parameters:
  max_rap: {value: "14:00", override: lower, source: 700.70(5)}
  min_rest_between_raps: {value: "10:00", override: higher, source: 700.70(6)}
  call_binds_after_rest:
    value: true
    source: 700.70(10)
    description: >
      An FDP assigned from reserve with under 24 hours of notice is part of that reserve duty, even after a rest.
  discretion_extends_reserve:
    value: false
    source: 700.63(1)(b) and 700.70(7)
    description: The captain's extension lengthens the reserve duty period too.

tables:
  reserve_duty:
    source: 700.70(7)
    description: The reserve duty period, by its start.
    rows: {02:00-17:59: "18:00", 18:00-18:59: "17:00", 19:00-20:59: "16:00", 21:00-22:59: "15:00", 23:00-01:59: "14:00"}

define:
  # Rows that touch are one availability period.
  duty.is_reserve: duty.first(leg.is_on_call)
  duty.continues_reserve: duty.is_reserve and duty.free_time == 0:00 and previous(not duty.has_work, false)
  duty.begins_reserve: duty.is_reserve and not duty.continues_reserve
  duty.reserve_start: latest(duty.start where duty.begins_reserve, duty.start)
  duty.reserve_end: latest(duty.first(leg.arrival) where duty.is_reserve, duty.start)
  duty.reserve_clock: >
    latest((duty.reference if duty.acclimatises_at <= duty.start else duty.last_reference) where duty.begins_reserve,
    duty.reference)
  duty.reserve_time: clock(duty.reserve_start, duty.reserve_clock)
  duty.unrested_since_reserve: >
    duty.rested - 2 * duty.travel_before < min_rest_between_raps
    and (previous(duty.is_reserve, false) or previous(duty.unrested_since_reserve, false))

  # The call may stand on the FDP, or on the reserve before it. After a free day the member is on reserve no more.
  duty.awaits_fdp: previous(duty.sectors == 0 where duty.is_reserve or duty.sectors > 0, false)
  duty.states_call: stated(duty.contact) and duty.delay <= 0:00
  duty.call: duty.contact if duty.states_call else previous(duty.contact where duty.is_reserve, duty.start)
  duty.was_called: >
    duty.awaits_fdp and duty.call <= duty.reserve_end and duty.recovered_at < duty.reserve_end
    and (duty.states_call or previous(duty.states_call where duty.is_reserve, false))
  duty.had_full_notice: >
    duty.fdp_start - duty.call >= 24:00 and duty.free_since <= duty.call + 0:01
    and not touches(duty.call, duty.call, 22:30, 07:30, duty.reserve_clock)
  duty.from_reserve: >
    given(roster.start) and duty.is_fdp and (duty.is_reserve or duty.awaits_fdp and duty.unrested_since_reserve
    or call_binds_after_rest and duty.was_called and not duty.had_full_notice)

  duty.augmented_reserve: >
    0:00 if not duty.augmented or duty.facility > 2
    else 22:00 if duty.extra_pilots >= 2 and (duty.reserve_time >= 21:00 or duty.reserve_time <= 03:00)
    else 26:00 if duty.extra_pilots >= 2 and duty.facility == 1 else 20:00
  duty.left_asleep: >
    duty.states_call and duty.reserve_time >= 02:00 and duty.reserve_time <= 05:59
    and min(duty.contact, duty.fdp_start) >= local_time(date(duty.reserve_start, duty.reserve_clock), 06:00,
    duty.reserve_clock)
  duty.sleep_credit: >
    min(overlap(duty.reserve_start, duty.reserve_end, 02:00, 06:00, duty.reserve_clock) / 2, 2:00)
    if duty.left_asleep else 0:00
  duty.reserve_duty: duty.fdp_end - duty.reserve_start
  duty.unsplit_reserve: >
    max(reserve_duty[duty.reserve_time], duty.augmented_reserve) + duty.sleep_credit + duty.time_aloft
    + (duty.discretion_time if discretion_extends_reserve and duty.has_discretion else 0:00)

rules:
  max_rap:
    level: duty
    source: 700.70(5)
    when: duty.is_reserve
    require: duty.reserve_end - duty.reserve_start <= max_rap
    message: Reserve availability period of {actual} exceeds {limit}
  rest_between_raps:
    level: rest
    source: 700.70(6)
    when: next(duty.begins_reserve) and previous(duty.is_reserve or duty.unrested_since_reserve)
    require: rest.free >= min_rest_between_raps + previous(2 * duty.travel)
    message: Rest of {actual} between two reserve availability periods is under {limit}
  max_rap_and_fdp:
    level: duty
    source: 700.70(7)
    source_when:
      700.70(10): not duty.is_reserve and not duty.unrested_since_reserve
      700.50(5): duty.split_credit > 0:00
      700.70(9): duty.left_asleep
      700.70(8): duty.augmented_reserve > 0:00
    when: duty.from_reserve
    require: duty.reserve_duty <= duty.unsplit_reserve + (2:00 if duty.split_credit > 0:00 else 0:00)
    message: >
      Reserve duty period of {actual}, from {duty.reserve_time}, exceeds {limit}{"" if duty.is_reserve
      or duty.unrested_since_reserve else " (the call lacked 24 hours of notice, given by day and free of duty)"}
  flights_after_break:
    level: duty
    source: 700.50(5)
    when: duty.from_reserve and duty.split_credit > 0:00 and (duty.split or duty.reserve_duty > duty.unsplit_reserve)
    require: duty.count(leg where leg.operated and leg.departure >= duty.break_end) <= 2
    message: "{actual} flights follow the break of a split duty from reserve, and {limit} may"

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: 14 hours on call, days: standby 07:00-21:00, expect: legal}
    - {name: and a minute, days: reserve 07:00-21:01, expect: [max_rap]}
    - {name: rows that touch are one, days: [standby 18:00-00:00, standby 00:00-08:00], expect: legal}
    - {name: and add up, days: [standby 18:00-00:00, reserve 00:00-08:01], expect: [max_rap]}
    - {name: 10 hours between two, days: {1 to 2: standby 07:00-21:00}, expect: legal}
    - {name: a minute less, days: [standby 08:00-22:00, standby 07:59-12:00], expect: [rest_between_raps]}
    - {name: ground duty does not hide it, set: {rest_after_other_work: false}, expect: [rest_between_raps],
       days: [standby 07:00-09:00, ground 18:00-22:00, standby 07:59-12:00]}
    - {name: 18 hours to the end of the FDP, days: [&day standby 07:00-19:00, YYZ-YUL-YYZ 19:00-01:00], expect: legal,
       sources: {max_rap_and_fdp: 700.70(7)}, values: {max_daily_fdp: "6:00"}}
    - {name: and a minute, days: [*day, YYZ-YUL-YYZ 19:00-01:01], expect: [max_rap_and_fdp]}
    - {name: a gap that is no rest does not end it, days: [standby 07:00-09:00, YYZ-YUL-YYZ 18:59-01:01],
       expect: [max_rap_and_fdp]}
    - {name: 10 hours do, days: [standby 07:00-09:00, YYZ-YUL-YYZ 19:00-01:01], expect: legal}
    - {name: unless the call came from that reserve, days: &called [standby 07:00-09:00, YYZ-YUL-YYZ 19:00-01:01 contact=09:00],
       expect: [max_rap_and_fdp], sources: {max_rap_and_fdp: 700.70(10)}}
    - {name: or even then, set: {call_binds_after_rest: false}, days: *called, expect: legal}
    - {name: the call may stand on the reserve, days: [standby 07:00-09:00 contact=2027-01-11T09:00, YYZ-YUL-YYZ 19:00-01:01],
       expect: [max_rap_and_fdp]}
    - {name: 24 hours of notice free it, days: {1: &ends reserve 07:00-09:00, 2: YYZ-YUL 09:00+1:00 contact=2027-01-11T09:00},
       expect: legal}
    - {name: a minute less does not, days: {1: *ends, 2: YYZ-YUL 08:59+1:00 contact=2027-01-11T09:00}, expect: [max_rap_and_fdp]}
    - {name: nor a call at 07:30, days: {1: reserve 07:00-07:30, 2: YYZ-YUL 09:00+1:00 contact=2027-01-11T07:30},
       expect: [max_rap_and_fdp]}
    - {name: nor with duty in between, expect: [max_rap_and_fdp],
       days: {1: [*ends, ground 19:00-20:00], 2: YYZ-YUL 09:00+1:00 contact=2027-01-11T09:00}}
    - {name: standby in between does not answer the call, expect: [max_rap_and_fdp],
       days: {1: [*ends, airport_standby 09:00-12:00], 2: YYZ-YUL 09:00+1:00 contact=2027-01-11T09:00}}
    - {name: a free day ends the reserve, days: {1: reserve 07:00-07:30, 3: YYZ-YUL 09:00+1:00 contact=2027-01-11T07:30},
       expect: legal}
    - {name: 20 hours with a third pilot, days: [*day, YYZ-LHR 19:00+8:00 extra_pilots=1 rest_facility=2], expect: legal,
       limits: {max_rap_and_fdp: "20:00"}, sources: {max_rap_and_fdp: 700.70(8)}}
    - {name: but not in a class 3 seat, days: [*day, YYZ-LHR 19:00+8:00 extra_pilots=1 rest_facility=3], expect: [max_rap_and_fdp]}
    - {name: 22 with a fourth from 21:00, days: [standby 21:00-08:00, &four YYZ-LHR 08:00+8:00 extra_pilots=2 rest_facility=1],
       expect: legal, limits: {max_rap_and_fdp: "22:00"}}
    - {name: to 03:00, days: [standby 03:00-08:00, *four], expect: legal, limits: {max_rap_and_fdp: "22:00"}}
    - {name: 26 after that, days: [standby 03:01-08:00, *four], expect: legal, limits: {max_rap_and_fdp: "26:00"}}
    - {name: and before, days: [standby 20:59-08:00, *four], expect: legal, limits: {max_rap_and_fdp: "26:00"}}
    - {name: with bunks only, days: [*day, YYZ-LHR 19:00+8:00 extra_pilots=2 rest_facility=2], expect: legal,
       limits: {max_rap_and_fdp: "20:00"}}
    - {name: half of an undisturbed WOCL is added, days: [&dawn standby 03:00-12:00, YYZ-YUL 12:00+1:00 contact=06:00],
       expect: legal, limits: {max_rap_and_fdp: "19:30"}, sources: {max_rap_and_fdp: 700.70(9)}}
    - {name: nothing after a call in it, days: [*dawn, YYZ-YUL 12:00+1:00 contact=05:59], expect: legal,
       limits: {max_rap_and_fdp: "18:00"}}
    - {name: or at a time unknown, days: [*dawn, YYZ-YUL 12:00+1:00], expect: legal, limits: {max_rap_and_fdp: "18:00"}}
    - {name: a break adds two hours, expect: legal, limits: {max_rap_and_fdp: "20:00"},
       days: [*day, &out YYZ-YUL 19:00-20:00 split_duty accommodation=suitable, YUL-YOW-YYZ 22:00-03:00]}
    - {name: with two flights after it, days: [*day, *out, YUL-YOW-YUL-YYZ 22:00-03:00], expect: [flights_after_break]}
    - {name: the captain cannot extend it, days: &late [*day, YYZ-YUL-YYZ 19:00-01:01 actual discretion], expect: [max_rap_and_fdp]}
    - {name: or can, set: {discretion_extends_reserve: true}, days: *late, expect: legal, limits: {max_rap_and_fdp: "20:00"}}
