schema: 1
name: stockholm
description: >
  The worked example in A. A. Radu, "Robust airline crew pairing optimization for short-haul flights" (KTH, 2018).
  This is a teaching example, approved by no authority. It has no report or release time, no flight time limit and
  no notion of local time.

parameters:
  min_sit: "0:15"
  max_sit: "5:00"
  min_layover: "8:00"
  max_layover: "24:00"
  max_duty: "13:00"
  max_away: "48:00"
  pairing_cost: 20
  overcover_penalty:
    value: 0
    description: Charged for each crew on a flight beyond the first. A column of this name sets it for one flight.
  tail_change_penalty:
    value: 0
    description: Charged for each change of aircraft on a connection no longer than the threshold.
  tail_change_threshold: "4:00"

attributes:
  overcover_penalty: {type: number, default: overcover_penalty}

duties:
  break: connection.length >= min_layover

rules:
  min_sit:
    level: sit
    require: sit.length >= min_sit
    message: Sit of {actual} at {sit.airport} is under {limit}
  max_sit:
    level: sit
    require: sit.length <= max_sit
    message: Sit of {actual} at {sit.airport} exceeds {limit}, and is too short for a layover
  max_layover:
    level: rest
    when: rest.is_layover
    require: rest.length <= max_layover
    message: Layover of {actual} at {rest.airport} exceeds {limit}
  max_duty:
    level: duty
    require: duty.length <= max_duty
    message: Duty of {actual} exceeds {limit}
  max_away:
    level: pairing
    require: pairing.length <= max_away
    message: Pairing of {actual} exceeds {limit}
  starts_at_base:
    level: pairing
    require: pairing.origin == crew.base or pairing.carried_in
    message: The pairing starts at {pairing.origin}, not at its base {crew.base}
  ends_at_base:
    level: pairing
    require: pairing.destination == crew.base or pairing.carried_out
    message: The pairing ends at {pairing.destination}, not at its base {crew.base}

cost:
  plus:
    fixed:
      pairing: pairing_cost
    waiting:
      sit: hours(sit.length)
      rest: hours(rest.length)
    overcover:
      leg: leg.overcover_penalty if leg.deadhead else 0
    tail_changes:
      sit: tail_change_penalty if sit.tail_change and sit.length <= tail_change_threshold else 0
      rest: tail_change_penalty if connection.tail_change and connection.length <= tail_change_threshold else 0
