schema: 1
name: gerad
description: >
  Rules for the seven GERAD months (Kasirzadeh, Saddoune and Soumis, 2017). They were inferred from the publishers'
  reference pairings, and the pay formula is Dutyline's own, so costs cannot be compared with those in papers.
  This is a benchmark, approved by no authority. It has no report or release time, no cumulative limit and no
  notion of local time.

parameters:
  min_sit: "0:30"
  min_rest: "9:00"
  max_duty: "12:00"
  max_block: "8:00"
  max_legs: 5
  max_duties: 4
  max_away: "96:00"
  duty_guarantee: "4:00"

duties:
  break: connection.length >= min_rest

rules:
  min_sit:
    level: sit
    require: sit.length >= min_sit
    message: Sit of {actual} at {sit.airport} is under {limit}
  no_rest_at_base:
    level: rest
    when: rest.is_layover
    require: not rest.at_base
    message: The pairing rests at its own base, {crew.base}
  max_duty:
    level: duty
    require: duty.length <= max_duty
    message: Duty of {actual} exceeds {limit}
  max_block:
    level: duty
    require: duty.block <= max_block
    message: Block time of {actual} in one duty exceeds {limit}
  max_legs:
    level: duty
    require: duty.legs <= max_legs
    message: "{actual} legs in one duty exceed {limit}"
  max_duties:
    level: pairing
    require: pairing.duties <= max_duties
    message: "{actual} duties exceed {limit}"
  max_away:
    level: pairing
    require: pairing.length <= max_away
    message: "{actual} away from base exceeds {limit}"
  starts_at_base:
    level: pairing
    require: pairing.origin == crew.base or pairing.carried_in
    message: The pairing starts at {pairing.origin}, not at its base {crew.base}
  ends_at_base:
    level: pairing
    require: pairing.destination == crew.base or pairing.carried_out
    message: The pairing ends at {pairing.destination}, not at its base {crew.base}

cost:
  greatest_of:
    duty_pay:
      duty: max(duty.block + duty.deadhead_block / 2, duty.length / 2, duty_guarantee)
    trip_rig:
      duty: duty.length / 3.5
      rest: rest.length / 3.5
  uncovered: 10000
