schema: 1
name: scheme
description: A made-up scheme whose answers can be worked out by hand.

parameters:
  max_fdp: "10:00"
  min_rest: "11:00"

attributes:
  qualified: {level: crew, type: truth, default: true}

duties:
  break: connection.length >= 6:00
  report: "1:00"
  release: "0:30"

rules:
  max_fdp:
    level: duty
    require: duty.fdp <= max_fdp + (2:00 if duty.has_discretion else 0:00)
  min_rest:
    level: rest
    require: rest.length >= max(min_rest, previous(duty.length))
  rest_after_five_sectors:
    level: duty
    when: duty.sectors >= 5
    require: next(duty.report, duty.release + 20:00) - duty.release >= 20:00
  layover_in_lisbon:
    level: rest
    when: rest.airport == "LIS"
    require: rest.length >= 15:00 and rest.length <= 30:00
  closed_runway:
    level: leg
    when: leg.destination == "LIS"
    require: not (clock(leg.arrival, "UTC") >= 13:01 and clock(leg.arrival, "UTC") <= 13:03)
  ends_at_base:
    level: pairing
    require: pairing.destination == crew.base
  qualified:
    level: leg
    when: leg.operated
    require: crew.qualified

categories:
  cabin:
    parameters: {min_rest: "9:00"}
