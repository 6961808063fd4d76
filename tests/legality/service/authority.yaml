schema: 1
name: authority
description: A made-up regulator.
regulator: true

parameters:
  max_fdp: {value: "11:00", source: REG 1, override: lower, description: The longest flight duty period.}
  min_rest: {value: "10:00", source: REG 2, override: higher}

duties:
  break: connection.length >= 7:00
  report: "1:00"
  release: "0:30"

rules:
  max_fdp:
    level: duty
    source: REG 1
    require: duty.fdp <= max_fdp
    message: FDP {actual} exceeds {limit}
  min_rest:
    level: rest
    source: REG 2
    require: rest.length >= min_rest
