schema: 1
name: sample-lists
extends: [ruleset.yaml]
parameters:
  peaks: [12-20 to 01-15, 05-01, 2027-03-20 to 2027-03-29]
  most_sectors: {value: 6, values: {11-01 to 02-29: 4}}
attributes:
  barred: {level: crew, type: list, default: []}
  diverted: {level: leg, type: truth, default: false, flown: true}
rules:
  not_barred: {level: leg, require: leg.destination not in crew.barred}
  peak_block: {level: day, when: day.date in peaks, require: day.block <= 9:00}
  sectors: {level: duty, require: duty.sectors <= most_sectors, judged: as_flown}
  not_diverted: {level: leg, require: not leg.diverted, undecided_when: {the flight's log: not stated(leg.diverted)}}
plan_limits:
  few_trips: {count: pairing.legs > 1, at_most: 0, penalty: 100}
  base_block: {sum: pairing.block, at_most: "200:00", per: base}
operators:
  high: {requires: [high_airports]}
categories:
  cabin:
    seats:
      attendant: {per: leg, value: "4 if leg.fleet == 'A321' else 3"}
