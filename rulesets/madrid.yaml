schema: 1
name: madrid
description: >
  The case study in Agustín, Gruler, de Armas and Juan, "Optimizing airline crew scheduling using biased
  randomization". This is a teaching example, approved by no authority. It has no limit on a duty's length and no
  minimum rest, so its plans can be illegal under EASA.

parameters:
  min_sit: "0:45"
  max_air_time: "8:00"
  max_days: 3
  pairing_cost:
    value: 0.01
    description: Breaks ties between plans in favour of fewer pairings.

define:
  leg.day: day(leg.departure, "UTC")

duties:
  break: next(leg.day) != previous(leg.day)

rules:
  min_sit:
    level: connection
    require: connection.length >= min_sit
    message: Connection of {actual} at {connection.airport} is under {limit}
  max_air_time:
    level: duty
    require: duty.sum(leg.block) <= max_air_time
    message: "{actual} in the air on one day exceeds {limit}"
  consecutive_days:
    level: connection
    require: next(leg.day) - previous(leg.day) <= 1
    message: A whole day at {connection.airport} has no duty
  max_days:
    level: pairing
    require: pairing.duties <= max_days
    message: "{actual} days exceed {limit}"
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
    air_time:
      leg: leg.block
    fixed:
      pairing: pairing_cost
