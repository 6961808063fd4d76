# Standby at home and at the airport, and reserve.
define:
  leg.is_standby: leg.kind in ["standby", "airport_standby"]
  leg.spans_the_night: nights(leg.departure, leg.arrival, 23:00, 07:00, crew.base, 8:00) > 0
  day.is_standby_day: day.has("standby", "airport_standby", "reserve")
  month.first_standby_block: month.min(working_block.date where day.is_standby_day, month.date)
  month.last_standby_block: month.max(working_block.date where day.is_standby_day, month.date)

totals:
  standbys: {level: leg, add: [{at: leg.departure, when: leg.is_standby or leg.kind == "reserve"}]}

rules:
  standby_length:
    level: leg
    source: Clauses 19.8 and 19.9
    when: leg.is_standby
    require: leg.length <= (4:00 if leg.kind == "airport_standby" else 12:00 if leg.spans_the_night else 10:00)
    message: Standby of {actual} exceeds {limit}
  standby_start:
    level: leg
    source: Clause 19.12
    when: leg.is_standby
    require: clock(leg.departure, crew.base) >= 06:00
    message: Standby starts at {actual}, before {limit}
  between_standbys:
    level: leg
    source: Clause 19.10
    when: leg.is_standby
    require: time_since(leg.is_standby, 24:00) >= (16:00 if leg.kind == "airport_standby" else 12:00)
    message: "{actual} since the last standby is under {limit}"
  standby_days:
    level: month
    source: Clause 19.16
    require: month.count(day where day.is_standby_day) <= 6
    message: "{actual} days of standby or reserve exceed {limit}"
  standby_days_by_kind:
    level: month
    source: Clause 19.16
    require: month.count(day where day.has("reserve")) <= 2 and month.count(day where day.has("airport_standby")) <= 2
    message: More than two days are of reserve, or of airport standby
  standbys_in_one_block:
    level: month
    source: Clause 19.17
    require: month.last_standby_block <= month.first_standby_block
    message: Standbys lie in the working blocks that begin on {limit} and on {actual}
  standbys_a_year:
    level: year
    source: Clause 19.24
    require: published(year.total(standbys)) <= 24
    message: "{actual} published standbys and reserves exceed {limit}"

tests:
  base: LIS
  cases:
    - {name: 19.8 ten hours by day, days: standby 06:00-16:00, expect: legal}
    - {name: 19.8 a minute more, days: standby 06:00-16:01, expect: [standby_length]}
    - {name: 19.8 twelve hours through the night, days: standby 19:00-07:00, expect: legal}
    - {name: 19.9 over four hours at the airport, days: airport_standby 08:00-12:01, expect: [standby_length]}
    - {name: 19.12 a start at 05:59, days: standby 05:59-12:00, expect: [standby_start]}
    - {name: 19.10 sixteen hours apart, days: {1: airport_standby 14:00-18:00, 2: airport_standby 10:00-14:00},
       expect: legal}
    - {name: 19.10 a minute less, days: {1: airport_standby 14:00-18:00, 2: airport_standby 09:59-13:00},
       expect: [between_standbys]}
    - {name: 19.16 six days, days: {1 to 6: standby 08:00-14:00}, expect: legal}
    - {name: 19.16 seven days, days: {1 to 7: standby 08:00-14:00}, expect: [standby_days, working_block]}
    - {name: 19.16 three at the airport, days: {1 to 3: airport_standby 08:00-12:00}, expect: [standby_days_by_kind]}
    - {name: 19.17 one block, days: {1 to 2 and 8 to 9: off, 3 and 6: standby 08:00-14:00}, expect: legal}
    - {name: 19.17 two blocks, days: {1 to 2 and 4 to 5: off, 3 and 6: standby 08:00-14:00},
       expect: [standbys_in_one_block]}
    - {name: 19.17 one block began last month, days: {18 to 19 and 24 to 25: off, 22 and 26: standby 08:00-14:00},
       expect: [standbys_in_one_block]}
    - {name: 19.17 a block in each month, days: {20 and 23: standby 08:00-14:00, 21 to 22: off}, expect: legal}
    - name: 19.24 the year's 24th
      date: 2027-11-01
      history: {totals: {2027-01-01 to 2027-10-31: {standbys: 23}}}
      days: standby 08:00-14:00
      expect: legal
    - name: 19.24 the year's 25th
      date: 2027-11-01
      history: {totals: {2027-01-01 to 2027-10-31: {standbys: 23}}}
      days: {1 to 2: standby 08:00-14:00}
      expect: [standbys_a_year]
