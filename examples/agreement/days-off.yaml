# Days off: how many, in what blocks, and on which dates. Only a day that is marked off counts.
attributes:
  birthday: {level: crew, type: date, default: 2000-01-01, description: Of any year. Clause 21.11 needs it.}

runs:
  off_block: day.is_off
  working_block: not day.is_off and not day.is_absent

define:
  period.lost_days_off: {source: Clauses 21.15 and 21.16, value: round(2 * period.absent_days / 7)}
  day.is_birthday: stated(crew.birthday) and day.date == anniversary(crew.birthday, day.date)
  day.begins_weekend_off: >
    day.weekday == 6 and day.time("off") >= 12:00 and day.duty_between(12:00, 23:59) == 0:00 and next(day.is_off, false)
  week.has_weekend_off: week.any(day.begins_weekend_off)

rules:
  days_off_a_month:
    level: month
    source: Clauses 21.1 and 21.11
    require: month.days_off >= 10 + month.count(day where day.is_birthday) - month.lost_days_off
    message: "{actual} day{s} off, where {limit} are due"
  days_off_a_year:
    level: year
    source: Clause 21.2
    require: year.days_off >= 111 - year.lost_days_off
    message: "{actual} day{s} off, where {limit} are due"
  off_block:
    level: off_block
    source: Clause 21.1
    require: off_block.days >= 2
    message: A day off stands alone
  working_block:
    level: working_block
    source: Clause 21.4
    require: working_block.days <= 6
    message: "{actual} days between days off exceed {limit}"
  long_off_blocks:
    level: month
    source: Clause 21.5
    when: month.days_off >= 10
    require: month.count(off_block where off_block.days >= 3) >= 2 or month.any(off_block.days >= 4)
    message: The month needs two blocks of three days off, or one of four
  weekend_off:
    level: week
    source: Clause 21.9
    description: The count starts with the roster, so check this month together with the last.
    require: count_since(not week.has_weekend_off and week.absent_days == 0, week.has_weekend_off) <= 5
    message: "{actual} weeks have passed without a weekend off"
  birthday_off:
    level: day
    source: Clause 21.11
    when: day.is_birthday and not day.is_absent
    require: off_block.days >= 3
    message: The birthday must lie in a block of {limit} days off

tests:
  base: LIS
  date: 2027-03-01
  cases:
    - name: 21.1 ten days off, one of them 23 hours long
      period: 1 to 31
      days: &ten {4 to 6 and 12 to 14 and 20 to 21 and 27 to 28: off}
      expect: legal
    - name: 21.1 nine days off, and blank days are none
      period: 1 to 31
      days: {5 to 6 and 12 to 14 and 20 to 21 and 27 to 28: off}
      expect: [days_off_a_month]
    - {name: 21.1 a lone day off, period: 1 to 5, days: {3: off}, expect: [off_block]}
    - name: 21.2 the 111th day off
      period: 2027-12-30 to 2027-12-31
      history: {totals: {2027-01-01 to 2027-11-30: {days_off: 99}, 2027-12-01 to 2027-12-29: {days_off: 10}}}
      days: {2027-12-30 to 2027-12-31: off}
      ignore: [leave_a_year, long_off_blocks]
      expect: legal
    - name: 21.2 only 110
      period: 2027-12-30 to 2027-12-31
      history:
        totals:
          2027-01-01 to 2027-11-30: {days_off: 98, absent_days: 0}
          2027-12-01 to 2027-12-29: {days_off: 10, absent_days: 0}
      days: {2027-12-30 to 2027-12-31: off}
      ignore: [leave_a_year, long_off_blocks]
      expect: [days_off_a_year]
    - {name: 21.4 six days between, days: {1 to 2 and 9 to 10: off}, expect: legal}
    - {name: 21.4 seven days between, days: {1 to 2 and 10 to 11: off}, expect: [working_block]}
    - {name: 21.5 one block of four, period: 1 to 31, days: {3 to 6 and 13 to 14 and 20 to 21 and 27 to 28: off},
       expect: legal}
    - name: 21.5 five blocks of two
      period: 1 to 31
      days: {3 to 4 and 9 to 10 and 15 to 16 and 21 to 22 and 27 to 28: off}
      expect: [long_off_blocks]
    - name: 21.9 the sixth weekend, from noon
      period: 1 to 42
      days: {2 to 37 every 7 and 3 to 38 every 7 and 4 to 39 every 7 and 42: off, 41: off 12:00-00:00}
      expect: legal
    - name: 21.9 six weeks without one
      period: 1 to 42
      days: {2 to 37 every 7 and 3 to 38 every 7 and 4 to 39 every 7: off}
      expect: [weekend_off]
    - name: 21.9 sickness holds the count
      period: 1 to 42
      days: {2 to 37 every 7 and 3 to 38 every 7 and 4 to 39 every 7: off, 19: sick}
      expect: legal
    - name: 21.11 eleven days off, three of them round the birthday
      period: 1 to 31
      crew: {birthday: 1985-03-13}
      days: {4 to 6 and 12 to 14 and 20 to 22 and 27 to 28: off}
      expect: legal
    - {name: 21.11 ten days off, period: 1 to 31, crew: {birthday: 1985-03-13}, days: *ten, expect: [days_off_a_month]}
    - {name: 21.11 a block of two, period: 1 to 7, crew: {birthday: 1985-03-04}, days: {3 to 4: off},
       expect: [birthday_off]}
    - name: 21.15 two days of sickness take one away
      period: 1 to 31
      days: {5 to 6 and 12 to 14 and 20 to 21 and 27 to 28: off, 8 to 9: sick}
      expect: legal
      limits: {days_off_a_month: 9}
    - name: 21.15 one day takes none
      period: 1 to 31
      days: {5 to 6 and 12 to 14 and 20 to 21 and 27 to 28: off, 8: sick}
      expect: [days_off_a_month]
