# What every ruleset starts from. No ruleset can change these names or rules.
schema: 1
name: built-in

define:
  leg.operated: not leg.deadhead

  connection.length: next(leg.departure) - previous(leg.arrival)
  connection.airport: previous(leg.destination)
  connection.same_tail: previous(leg.tail) == next(leg.tail) and next(leg.tail) != ""
  connection.tail_change: previous(leg.tail) != next(leg.tail) and previous(leg.tail) != "" and next(leg.tail) != ""
  # The rest that the crew would get if a duty ended here.
  connection.free_time: connection.length - previous(leg.debrief) - next(leg.brief)

  sit.length: max(connection.length, 0:00)
  sit.airport: connection.airport
  sit.same_tail: connection.same_tail
  sit.tail_change: connection.tail_change

  duty.length: max(duty.release - duty.report, 0:00)
  duty.origin: duty.first(leg.origin)
  duty.destination: duty.last(leg.destination)
  duty.legs: duty.count(leg)
  duty.sectors: duty.count(leg where leg.operated)
  duty.deadheads: duty.count(leg where leg.deadhead)
  duty.block: duty.sum(leg.block where leg.operated)
  duty.deadhead_block: duty.sum(leg.block where leg.deadhead)
  duty.fdp: max(duty.max(leg.arrival where leg.operated, duty.report) - duty.report, 0:00)

  rest.start: previous(duty.release)
  rest.end: next(duty.report)
  rest.length: max(rest.end - rest.start, 0:00)
  rest.airport: previous(duty.destination)
  rest.at_base: rest.airport == crew.base

  pairing.report: pairing.first(duty.report)
  pairing.release: pairing.last(duty.release)
  pairing.length: pairing.sum(duty.length) + pairing.sum(rest.length)
  pairing.origin: pairing.first(leg.origin)
  pairing.destination: pairing.last(leg.destination)
  pairing.duties: pairing.count(duty)
  pairing.legs: pairing.count(leg)
  pairing.sectors: pairing.sum(duty.sectors)
  pairing.deadheads: pairing.sum(duty.deadheads)
  pairing.block: pairing.sum(duty.block)
  pairing.deadhead_block: pairing.sum(duty.deadhead_block)
  pairing.carried_in: pairing.first(leg.carry) == "in"
  pairing.carried_out: pairing.last(leg.carry) == "out"

duties:
  report: 0:00
  release: 0:00

rules:
  legs_connect:
    level: connection
    source: built-in
    require: previous(leg.destination) == next(leg.origin)
    message: The crew lands at {previous(leg.destination)}, but its next leg leaves from {next(leg.origin)}
  legs_in_order:
    level: connection
    source: built-in
    require: connection.length >= 0:00
    message: "{next(leg.id)} departs before {previous(leg.id)} arrives"
  duties_in_order:
    level: rest
    source: built-in
    require: rest.end >= rest.start
    message: Report at {actual} comes before the release at {limit}

cost:
  uncovered: 10000
