schema: 1
name: gerad-rosters
description: >
  Rules for rostering the seven GERAD months (Kasirzadeh, Saddoune and Soumis, 2017). The credit limit is the paper's,
  and the rest was inferred from its published rosters. This is a benchmark, approved by no authority. It takes each
  pairing as legal, and has no report or release time, no pay and no notion of local time.

parameters:
  max_credit: {value: "85:00", description: On one roster.}
  pairing_credit: {value: "2:00", description: "For each pairing, on top of its block time."}
  deadhead_credit: 0.5
  min_rest: {value: "8:00", description: "Between two pairings, from arrival to departure."}
  max_days_in_a_row: 6
  min_days_off: {value: 10, description: In a calendar month.}

duties:
  break: connection.length >= 9:00

define:
  pairing.credit: pairing.block + pairing.deadhead_block * deadhead_credit + pairing_credit

  # A pairing touches every day from its first departure to its last arrival, even one at 00:00.
  pairing.first_day: day(pairing.report, "UTC")
  pairing.last_day: day(pairing.release, "UTC")
  pairing.day_before: previous(pairing.last_day, pairing.first_day - 2)
  pairing.run_began: latest(pairing.first_day where pairing.first_day > pairing.day_before + 1, pairing.first_day)

  # The days that it adds in the month in which it begins, and those that the one before spilt into that month.
  pairing.month_began: day(month_start(pairing.report, "UTC"), "UTC")
  pairing.next_month: day(month_start(pairing.report, "UTC", 1), "UTC")
  pairing.opens_month: previous(pairing.month_began, 0) != pairing.month_began
  pairing.new_days: >
    min(pairing.last_day, pairing.next_month - 1) - max(pairing.first_day - 1, previous(pairing.last_day, 0))
    + (max(previous(pairing.last_day, 0) - pairing.month_began + 1, 0) if pairing.opens_month else 0)

rules:
  max_credit:
    level: roster
    require: roster.sum(pairing.credit) <= max_credit
    message: Credit of {actual} exceeds {limit}
  min_rest:
    level: rest
    when: not rest.is_layover
    require: rest.length >= min_rest
    message: Rest of {actual} between two pairings is under {limit}
  max_days_in_a_row:
    level: pairing
    when: given(roster.start)
    require: pairing.last_day - pairing.run_began + 1 <= max_days_in_a_row
    message: "{actual} days in a row exceed {limit}"
  min_days_off:
    level: pairing
    when: given(roster.start)
    require: pairing.next_month - pairing.month_began - sum_since(pairing.new_days, pairing.opens_month) >= min_days_off
    message: "{actual} days of the month are left off, and {limit} are due"

cost:
  uncovered: 10000
