schema: 1
name: crewed
extends: [scheme.yaml]
description: The made-up scheme, with seats, teams, a shortest sit, a longest duty and pay.

attributes:
  is_new: {level: crew, type: truth, default: false}
  french: {level: crew, type: truth, default: false}
  rate: {level: crew, type: number, default: 100}

totals:
  flown: {level: leg, add: [{from: leg.departure, to: leg.arrival, when: leg.operated}]}

rules:
  min_sit:
    level: sit
    require: sit.length >= (0:50 if sit.airport == "FCO" else 0:30)
  max_duty:
    level: duty
    require: duty.length <= 13:00
  block_in_a_week:
    level: duty
    require: duty.max(rolling(flown, 168:00), 0:00) <= 20:00

cost:
  plus:
    pay: {duty: hours(duty.block) * crew.rate}

categories:
  flight:
    seats:
      captain: 1
      first_officer: {value: 1, also: [captain]}
    together:
      one_new_pilot: {count: crew.is_new, at_most: 1}
  cabin:
    seats: {purser: 1, attendant: 1, chef: 0}
    together:
      language: {count: crew.french, at_least: 1}
