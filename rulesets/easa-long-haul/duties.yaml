# One duty: its report, its sits and its length.
parameters:
  report_time: {value: "1:15", source: OM-A 7.1}
  release_time: {value: "0:30", source: OM-A 7.1}
  duty_break: "8:00"
  min_sit: {value: "0:40", source: OM-A 7.2, description: On the same aircraft.}
  aircraft_change:
    value: "0:20"
    source: OM-A 7.2
    description: Added to the minimum sit unless both legs have the same tail or flight number.
  max_sit: {value: "6:00", source: CLA 3.1}
  max_legs: {value: 4, source: CLA 3.2, description: "In one duty, deadheads included."}
  max_duty: {value: "20:00", source: CLA 3.3, description: Positioning after the last sector included.}

define:
  sit.stays_aboard: >
    sit.same_tail or not sit.tail_change and previous(leg.flight) == next(leg.flight) and next(leg.flight) != ""

rules:
  min_sit:
    level: sit
    source: OM-A 7.2
    require: sit.length >= (min_sit if sit.stays_aboard else min_sit + aircraft_change)
    message: Sit of {actual} at {sit.airport} is under {limit}
  max_sit:
    level: sit
    source: CLA 3.1
    require: sit.length <= max_sit
    message: Sit of {actual} at {sit.airport} exceeds {limit}, and is too short for a layover
  max_legs:
    level: duty
    source: CLA 3.2
    require: duty.legs <= max_legs
    message: "{actual} legs in one duty exceed {limit}"
  max_duty:
    level: duty
    source: CLA 3.3
    require: duty.length <= max_duty
    message: Duty of {actual} exceeds {limit}

categories:
  cabin:
    parameters:
      cabin_early_report: {value: "0:15", source: OM-A 7.1}

tests:
  base: CDG
  cases:
    - {name: a turn on the same aircraft, days: [CDG-NCE 08:00-09:30 tail=A, NCE-CDG 10:10-11:40 tail=A], expect: legal}
    - {name: a minute less, days: [CDG-NCE 08:00-09:30 tail=A, NCE-CDG 10:09-11:40 tail=A], expect: [min_sit]}
    - {name: a through flight, days: [CDG-NCE 08:00-09:30 flight=X1, NCE-CDG 10:10-11:40 flight=X1], expect: legal}
    - {name: that changes aircraft, expect: [min_sit],
       days: [CDG-NCE 08:00-09:30 flight=X1 tail=A, NCE-CDG 10:10-11:40 flight=X1 tail=B]}
    - {name: any other connection, days: [CDG-NCE 08:00-09:30, NCE-CDG 10:30-12:00], expect: legal}
    - {name: a minute less, days: [CDG-NCE 08:00-09:30, NCE-CDG 10:29-12:00], expect: [min_sit]}
    - {name: the longest sit, days: [CDG-NCE 08:00-09:30, NCE-CDG 15:30-17:00], expect: legal}
    - {name: a longer one, days: [CDG-NCE 08:00-09:30, NCE-CDG 15:31-17:00], expect: [max_sit]}
    - {name: four legs, days: CDG-NCE-CDG-NCE-CDG 08:00+7:00, expect: legal}
    - {name: five, days: CDG-NCE-CDG-NCE-MRS-CDG 08:00+9:00, expect: [max_legs]}
    - {name: the longest duty, days: [CDG-LOS 08:00+7:00, LOS-CDG 19:15+7:00 deadhead], expect: legal}
    - {name: a longer one, days: [CDG-LOS 08:00+7:00, LOS-CDG 19:16+7:00 deadhead], expect: [max_duty]}
    - {name: the cabin reports earlier, category: cabin, days: CDG-NCE-CDG 08:00-11:00, expect: legal,
       values: {max_duty: "5:00"}}
