description: Unforeseen operational circumstances, 700.63.

parameters:
  max_discretion_single_pilot: {value: "1:00", override: lower, source: 700.63(1)(b)(i)}
  max_discretion: {value: "2:00", override: lower, source: 700.63(1)(b)(ii) and (iv)}
  max_discretion_augmented: {value: "3:00", override: lower, source: 700.63(1)(b)(iii)}
  discretion_adds_to_split:
    value: false
    source: 700.63(1)(b)
    description: The extension comes on top of a split duty's maximum, and not only of the table's.
  overrun_needs_discretion:
    value: true
    source: 700.63(2)
    description: A delay after the last take-off is excused only in an FDP that the captain has extended.
  extension_adds_to_full_rest:
    value: true
    source: 700.63(3)
    description: The extension is added to the longest rest that is due, and not only to that of 700.40(1).

attributes:
  scheduled_arrival:
    level: duty
    type: instant
    at: destination
    default: duty.on_blocks
    description: Of the last flight of an actual duty.

define:
  duty.discretion_time: >
    max_discretion_single_pilot if duty.any(leg.operated and leg.single_pilot)
    else max_discretion_augmented if duty.augmented and duty.sectors == 1 else max_discretion
  duty.extendable_fdp: >
    duty.max_planned_fdp if discretion_adds_to_split else min(max(duty.basic_fdp, duty.augmented_fdp), max_any_fdp)
  duty.fdp_with_discretion: >
    duty.extendable_fdp + duty.discretion_time if duty.has_discretion and duty.sectors > 0 else 0:00
  duty.time_aloft: >
    duty.overrun if duty.fdp_end == duty.on_blocks and (duty.has_discretion or not overrun_needs_discretion) else 0:00
  duty.extension: max(min(duty.fdp_time, duty.max_fdp) - duty.max_planned_fdp, 0:00) if duty.actual else 0:00
  duty.max_scheduled: >
    min(max(fdp_hours[clock(duty.scheduled_report, duty.reference), duty.column] + duty.split_credit,
    duty.augmented_fdp),
    max_any_fdp)

rules:
  scheduled_fdp:
    level: duty
    source: 700.28(1)
    description: An extension is for what nobody foresaw, so the schedule itself must keep the limit.
    when: duty.actual and duty.sectors > 0 and stated(duty.scheduled_arrival)
    require: duty.scheduled_arrival - min(duty.scheduled_report, duty.report) <= duty.max_scheduled
    message: The FDP was scheduled for {actual}, which exceeds {limit}, and only an unforeseen delay may extend it
  discretion_report:
    level: duty
    source: 700.63(4)
    severity: warning
    when: duty.actual and duty.is_fdp
    require: duty.extension == 0:00
    message: The pilot-in-command must notify the operator that the FDP was extended by {duty.extension}
  possible_delay:
    level: leg
    source: 700.63(2)
    severity: input
    when: leg.is_flight and leg.airborne_delay > 0:00
    require: leg.airborne_delay < leg.block
    message: >
      an airborne_delay of {actual} does not fit into a flight of {limit}; give the actual arrival, and only the delay
      that arose after take-off

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: two hours more, days: &extended YYZ-YUL-YYZ 07:00-22:00 actual discretion, expect: legal,
       warns: [discretion_report], sources: {max_daily_fdp: 700.63(1)}}
    - {name: and a minute, days: YYZ-YUL-YYZ 07:00-22:01 actual discretion, expect: [max_daily_fdp]}
    - {name: never in a plan, days: YYZ-YUL-YYZ 07:00-20:01 discretion, expect: [max_daily_fdp]}
    - {name: unused it needs no report, days: YYZ-YUL-YYZ 07:00-20:00 actual discretion, expect: legal, warns: []}
    - {name: one hour for a single pilot, days: YYZ-YUL 19:00-21:01 report=07:00 single_pilot actual discretion,
       expect: [max_daily_fdp], limits: {max_daily_fdp: "14:00"}}
    - {name: three for an augmented flight, days: YYZ-HKG 13:00+15:00 report=07:00 extra_pilots=2 rest_facility=1 actual discretion,
       expect: legal, limits: {max_daily_fdp: "21:00"}}
    - {name: two if there are two, days: YYZ-SEA-YYZ 07:00+17:01 extra_pilots=1 rest_facility=1 actual discretion,
       expect: [max_daily_fdp], limits: {max_daily_fdp: "17:00"}}
    - {name: standby alone is never extended, days: airport_standby 07:00-20:01 actual discretion, expect: [max_daily_fdp]}
    - {name: nor is a split duty's maximum, expect: [max_daily_fdp],
       days: &split [YYZ-YUL 07:00-09:00 split_duty accommodation=suitable actual discretion, YUL-YYZ 14:45-22:01]}
    - {name: unless they add up, set: {discretion_adds_to_split: true}, days: *split, expect: legal,
       limits: {max_daily_fdp: "17:00"}}
    - {name: a further delay in the air, days: YYZ-YUL 20:00-22:30 report=07:00 actual discretion airborne_delay=0:30,
       expect: legal}
    - {name: is excused only after an extension, days: &aloft YYZ-YUL 18:00-20:30 report=07:00 actual airborne_delay=0:30,
       expect: [max_daily_fdp]}
    - {name: or always, set: {overrun_needs_discretion: false}, days: *aloft, expect: legal}
    - {name: a delay as long as its flight, days: YYZ-YUL 08:00-09:00 actual airborne_delay=1:00, expect: [possible_delay]}
    - {name: scheduled to the limit, days: YYZ-YUL 19:00-21:00 report=07:00 actual discretion scheduled_arrival=20:00,
       expect: legal}
    - {name: a minute past it, days: YYZ-YUL 19:00-21:00 report=07:00 actual discretion scheduled_arrival=20:01,
       expect: [scheduled_fdp]}
    - {name: the rest grows by the extension, days: [YYZ-YUL-YYZ 07:00-20:30 actual discretion, YYZ-YUL 08:59+1:00],
       expect: [min_rest], limits: {min_rest: "12:30"}, sources: {min_rest: 700.63(3)}}
    - {name: on top of a long duty's, days: &next [*extended, YYZ-YUL 13:00+1:00], expect: [min_rest],
       limits: {min_rest: "17:00"}}
    - {name: or of the usual rest, set: {extension_adds_to_full_rest: false}, days: *next, expect: legal,
       limits: {min_rest: "15:00"}}
