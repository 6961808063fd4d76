schema: 1
name: cabin
extends: [easa-short-haul]
description: The made-up short-haul operator's cabin crew, on three fleets.

# With no default, a blank or misspelt column is an error, and qualifies nobody.
attributes:
  q_airbus: {level: crew, type: truth, description: Qualified on the A320 and the A321.}
  q_e190: {level: crew, type: truth, description: Qualified on the E190.}

tables:
  # A fleet that is missing here gets the largest crew.
  attendants: {rows: {E190: 2, A320: 3, A321: 5}}

categories:
  cabin:
    seats:
      purser: 1
      attendant: {per: leg, value: "otherwise(attendants[leg.fleet], 5)"}
    rules:
      qualified:
        level: leg
        when: leg.is_flight and leg.operated
        require: crew.q_e190 if leg.fleet == "E190" else crew.q_airbus
        message: Not qualified on the {leg.fleet}
