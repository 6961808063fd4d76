description: The maximum flight duty period, 700.28 and 700.62(1).

parameters:
  max_any_fdp: {value: "18:00", override: lower, source: 700.62(1)}
  idle_standby_is_fdp:
    value: true
    source: 700.28(8)
    description: Standby that no flight follows is held to the limits of an FDP too.

attributes:
  scheduled_block:
    type: duration
    default: leg.block - leg.airborne_delay
    description: The flight time as scheduled. Crew by this, since running late brings nobody aboard.

tables:
  fdp_column:
    source: 700.28(2) to (4)
    description: The column of the next table, by the average scheduled flight and the number of flights.
    columns:                  [up to 4, 5-6, 7, 8-11, 12-17, from 18]
    rows:
      under 0:30:             [2,       2,   2, 2,    3,     4]
      from 0:30 under 0:50:   [2,       2,   2, 3,    4,     4]
      from 0:50:              [2,       3,   4, 4,    4,     4]
  fdp_hours:
    source: 700.28(2) to (4) and (9)
    description: By the start of the FDP where the member is acclimatized, and the column.
    columns:       [2,     3,     4]
    rows:
      00:00-03:59: [09:00, 09:00, 09:00]
      04:00-04:59: [10:00, 09:00, 09:00]
      05:00-05:59: [11:00, 10:00, 09:00]
      06:00-06:59: [12:00, 11:00, 10:00]
      07:00-12:59: [13:00, 12:00, 11:00]
      13:00-16:59: [12:30, 11:30, 10:30]
      17:00-21:59: [12:00, 11:00, 10:00]
      22:00-22:59: [11:00, 10:00, 09:00]
      23:00-23:59: [10:00, 09:00, 09:00]

define:
  leg.is_fdp: leg.operated or idle_standby_is_fdp and leg.kind == "airport_standby"
  duty.is_fdp: duty.any(leg.is_fdp)
  duty.fdp_end: duty.max(leg.arrival where leg.is_fdp, duty.report)
  duty.fdp_time: max(duty.fdp_end - duty.fdp_start, 0:00)

  duty.average_flight: duty.sum(leg.scheduled_block where leg.operated) / max(duty.sectors, 1)
  duty.all_day_vfr: duty.all(leg.day_vfr or not leg.operated)
  duty.column: 2 if duty.all_day_vfr else fdp_column[duty.average_flight, duty.sectors]
  duty.basic_fdp: >
    min(fdp_hours[clock(duty.new_report, duty.reference), duty.column],
    fdp_hours[clock(duty.first_report, duty.reference), duty.column],
    fdp_hours[clock(duty.new_report, duty.other_clock), duty.column],
    fdp_hours[clock(duty.first_report, duty.other_clock), duty.column])

  # A split duty and an augmented crew each replace the table's maximum, and never add up.
  duty.max_planned_fdp: min(max(duty.basic_fdp + duty.split_credit, duty.augmented_fdp), max_any_fdp)
  duty.max_fdp: max(duty.max_planned_fdp, duty.fdp_with_discretion) + duty.time_aloft

rules:
  max_daily_fdp:
    level: duty
    source: 700.28(4)
    source_when:
      700.63(1): duty.has_discretion and duty.sectors > 0
      700.62(1): duty.basic_fdp + duty.split_credit > max_any_fdp
      700.60(1): duty.augmented_fdp > duty.basic_fdp + duty.split_credit
      700.50(1): duty.split_credit > 0:00
      "700.52": duty.delay > 0:00
      700.28(8): duty.any(leg.kind == "airport_standby")
      700.28(9): duty.all_day_vfr
      700.28(2): duty.average_flight < 0:30
      700.28(3): duty.average_flight < 0:50
    when: duty.is_fdp
    require: duty.fdp_time <= duty.max_fdp
    message: >
      FDP {actual} exceeds {limit} (start {clock(duty.fdp_start, duty.reference)} at {duty.reference},
      {duty.sectors} flight{s})
  possible_block:
    level: leg
    source: 700.28(2) to (4)
    severity: input
    when: leg.operated and stated(leg.scheduled_block)
    require: leg.scheduled_block > 0:00
    message: scheduled_block is {actual}; give the flight time as scheduled, or leave it out

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: 13 hours from 07:00, days: YYZ-SEA-YYZ 07:00-20:00, expect: legal, sources: {max_daily_fdp: 700.28(4)}}
    - {name: and a minute, days: YYZ-SEA-YYZ 07:00-20:01, expect: [max_daily_fdp]}
    - {name: five flights of 0:50, days: YYZ-YOW-YYZ-YOW-YYZ-YOW 07:00+7:30, expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: five of 0:49, days: &short YYZ-YOW-YYZ-YOW-YYZ-YOW 07:00+7:21, expect: legal,
       limits: {max_daily_fdp: "13:00"}, sources: {max_daily_fdp: 700.28(3)}}
    - {name: by day VFR the count is free, days: YYZ-YOW-YYZ-YOW-YYZ-YOW 07:00+7:30 day_vfr, expect: legal,
       limits: {max_daily_fdp: "13:00"}, sources: {max_daily_fdp: 700.28(9)}}
    - {name: if all are, days: [YYZ-YOW-YYZ-YOW-YYZ 07:00+7:00 day_vfr, YYZ-YOW 15:00+1:00], expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: the schedule sets the average, days: YYZ-YOW-YYZ-YOW-YYZ-YOW 07:00+7:21 actual scheduled_block=0:50,
       expect: legal, limits: {max_daily_fdp: "12:00"}}
    - {name: and a delay does not, days: YYZ-YOW-YYZ-YOW-YYZ-YOW 07:00+7:30 scheduled_block=0:49, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: a flight scheduled for no time, days: YYZ-YOW 07:00+1:00 scheduled_block=0:00, expect: [possible_block]}
    - {name: positioning first is FDP but no flight, days: [YYZ-YOW 07:00+1:00 deadhead, YOW-YYZ-YOW-YYZ-YOW 09:00+7:00],
       expect: legal, values: {max_daily_fdp: "9:00"}, limits: {max_daily_fdp: "13:00"}}
    - {name: so is ground duty first, days: [ground 07:00-12:00, YYZ-YUL 19:00-20:01], expect: [max_daily_fdp]}
    - {name: and standby, days: [airport_standby 07:00-19:00, YYZ-YUL 19:00-20:01], expect: [max_daily_fdp],
       sources: {max_daily_fdp: 700.28(8)}}
    - {name: standby alone too, days: &idle airport_standby 07:00-20:01, expect: [max_daily_fdp]}
    - {name: or only with a flight, set: {idle_standby_is_fdp: false}, days: *idle, expect: legal}
    - {name: a long break gives 18 hours, expect: legal, sources: {max_daily_fdp: 700.62(1)},
       days: [&evening YYZ-YUL 20:00-23:00 split_duty accommodation=suitable, YUL-YYZ 10:00-14:00]}
    - {name: and no more, days: [*evening, YUL-YYZ 10:00-14:01], expect: [max_daily_fdp]}
