# One trip: its layovers, its length and its ends.
parameters:
  max_layover: {value: "192:00", source: CLA 4.2, description: Long enough to wait for a weekly flight.}
  max_duties: {value: 6, source: CLA 4.3}
  max_away: {value: "288:00", source: CLA 4.3}

rules:
  rest_before_any_duty:
    level: rest
    source: CLA 4.1
    description: The regulation asks for the minimum rest only before an FDP.
    require: rest.length >= rest.minimum
    message: Rest of {actual} at {rest.airport} is under {limit}
  max_layover:
    level: rest
    source: CLA 4.2
    when: rest.is_layover
    require: rest.length <= max_layover
    message: Layover of {actual} at {rest.airport} exceeds {limit}
  no_layover_at_base:
    level: rest
    source: CLA 4.4
    when: rest.is_layover
    require: not rest.at_base
    message: The pairing has a layover at its own base, {crew.base}
  max_duties:
    level: pairing
    source: CLA 4.3
    require: pairing.duties <= max_duties
    message: "{actual} duties exceed {limit}"
  max_away:
    level: pairing
    source: CLA 4.3
    require: pairing.length <= max_away
    message: "{actual} away from base exceeds {limit}"
  starts_at_base:
    level: pairing
    source: CLA 4.4
    require: pairing.origin == crew.base or (pairing.carried_in and pairing.first(leg.operated))
    message: The pairing starts at {pairing.origin}, not at its base {crew.base}
  ends_at_base:
    level: pairing
    source: CLA 4.4
    require: pairing.destination == crew.base or (pairing.carried_out and pairing.last(leg.operated))
    message: The pairing ends at {pairing.destination}, not at its base {crew.base}

tests:
  base: CDG
  cases:
    - {name: the least rest before a deadhead, days: [&out CDG-LOS 08:00-14:00, LOS-CDG 01:45+6:00 deadhead],
       expect: legal}
    - {name: a minute less, days: [*out, LOS-CDG 01:44+6:00 deadhead], expect: [rest_before_any_duty]}
    - {name: the longest layover, days: {1: *out, 9: LOS-CDG 15:45+6:00}, expect: legal}
    - {name: a longer one, days: {1: *out, 9: LOS-CDG 15:46+6:00}, expect: [max_layover]}
    - {name: a layover at base, days: {1 to 2: CDG-NCE-CDG 08:00-11:00}, expect: [no_layover_at_base]}
    - {name: six duties, days: {1: *out, 2 to 5: &shuttle LOS-ABV-LOS 08:00-11:00, 6: LOS-CDG 08:00+6:00}, expect: legal}
    - {name: seven, days: {1: *out, 2 to 6: *shuttle, 7: LOS-CDG 08:00+6:00}, expect: [max_duties]}
    - {name: twelve days away, days: {1: *out, 7: *shuttle, 13: LOS-CDG 00:15+6:00}, expect: legal}
    - {name: and a minute, days: {1: *out, 7: *shuttle, 13: LOS-CDG 00:16+6:00}, expect: [max_away]}
    - {name: from elsewhere, days: LOS-CDG 08:00+6:00, expect: [starts_at_base]}
    - {name: unless carried in, days: LOS-CDG 08:00+6:00 carry=in, expect: legal}
    - {name: to elsewhere, days: *out, expect: [ends_at_base]}
    - {name: unless carried out, days: CDG-LOS 08:00+6:00 carry=out, expect: legal}
    - {name: which no deadhead is, days: CDG-LOS 08:00+6:00 carry=out deadhead, expect: [ends_at_base]}
