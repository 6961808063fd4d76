schema: 1
name: far117-domestic
extends: [far117]
description: >
  A made-up US domestic carrier on top of Part 117: report times, sits, layovers, pairing limits and pay in dollars.
  It is an example to copy, approved by no authority and agreed with no union.

parameters:
  report_time: "0:45"
  duty_break: "6:00"

  min_sit: {value: "0:20", description: On the same aircraft.}
  aircraft_change: {value: "0:15", description: Added to the minimum sit unless both legs name the same tail.}
  max_sit: "4:00"
  max_layover: {value: "34:00", description: Long enough to wait for the next day's only flight.}
  max_duty: {value: "14:00", description: Deadheads after the last segment included.}
  max_legs: {value: 6, description: "In one duty, deadheads included."}
  max_duties: 4
  max_away: "96:00"

  rates_cover: {value: 2, description: The number of people whom each rate below is for.}
  hourly_pay: {value: 380, description: "For each credited hour, for both pilots."}
  duty_guarantee: {value: "4:00", description: The least credit for a duty.}
  duty_rig: {value: 2, description: Hours on duty that earn one credited hour.}
  trip_rig: {value: 4, description: Hours away from base that earn one credited hour.}
  deadhead_credit: {value: 0.5, description: The share of a deadhead's block time that is credited.}
  per_diem: {value: 5, description: For each hour away from base.}
  hotel_stay: {value: 260, description: For each layover.}
  deadhead_seats: {value: 150, description: For each deadhead.}
  uncovered_leg: 50000
  overcover_penalty:
    value: 0
    description: Charged for each crew on a flight beyond the first. A column of this name sets it for one flight.
  tail_change_penalty:
    value: 0
    description: Charged for each change of aircraft on a sit no longer than the threshold.
  tail_change_threshold: "4:00"

attributes:
  overcover_penalty: {type: number, default: overcover_penalty}

define:
  duty.credit: max(duty.block + duty.deadhead_block * deadhead_credit, duty.length / duty_rig, duty_guarantee)
  roster.cost_share:
    description: A pairing alone costs what its whole crew does, and a roster what one person does.
    value: 1 / rates_cover if given(roster.start) else 1

rules:
  min_sit:
    level: sit
    require: sit.length >= (min_sit if sit.same_tail else min_sit + aircraft_change)
    message: Sit of {actual} at {sit.airport} is under {limit}
  max_sit:
    level: sit
    require: sit.length <= max_sit
    message: Sit of {actual} at {sit.airport} exceeds {limit}, and is too short for a layover
  min_layover:
    level: rest
    description: Part 117 asks for rest only before an FDP or reserve.
    when: rest.is_layover
    require: rest.length >= previous(max(duty.sleep_rest, duty.deadhead_rest if part_117 else 0:00))
    message: Layover of {actual} at {rest.airport} is under {limit}
  max_layover:
    level: rest
    when: rest.is_layover
    require: rest.length <= max_layover
    message: Layover of {actual} at {rest.airport} exceeds {limit}
  no_layover_at_base:
    level: rest
    when: rest.is_layover
    require: not rest.at_base
    message: The pairing has a layover at its own base, {crew.base}
  max_duty:
    level: duty
    require: duty.length <= max_duty
    message: Duty of {actual} exceeds {limit}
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
    require: pairing.origin == crew.base or (pairing.carried_in and pairing.first(leg.operated))
    message: The pairing starts at {pairing.origin}, not at its base {crew.base}
  ends_at_base:
    level: pairing
    require: pairing.destination == crew.base or (pairing.carried_out and pairing.last(leg.operated))
    message: The pairing ends at {pairing.destination}, not at its base {crew.base}

cost:
  greatest_of:
    duty_pay:
      duty: hours(duty.credit) * hourly_pay * roster.cost_share
    trip_pay:
      duty: hours(duty.length) / trip_rig * hourly_pay * roster.cost_share
      rest: hours(rest.length) / trip_rig * hourly_pay * roster.cost_share
  plus:
    per_diem:
      duty: hours(duty.length) * per_diem * roster.cost_share
      rest: hours(rest.length) * per_diem * roster.cost_share
    hotels:
      rest: hotel_stay * roster.cost_share
    seats:
      duty: duty.deadheads * deadhead_seats * roster.cost_share
    overcover:
      leg: leg.overcover_penalty * roster.cost_share if leg.deadhead else 0
    tail_changes:
      sit: tail_change_penalty * roster.cost_share if sit.tail_change and sit.length <= tail_change_threshold else 0
  uncovered: uncovered_leg

categories:
  cabin:
    parameters:
      report_time: "1:00"
      rates_cover: 3
      hourly_pay: {value: 150, description: "For each credited hour, for three flight attendants."}
      per_diem: 7
      hotel_stay: 390
      deadhead_seats: 225
