# Changes to the published roster.
define:
  day.last_release: day.max(duty.release, day.start)
  day.is_worked_day_off: published(day.is_off) and day.has_duty

totals:
  worked_days_off: {level: day, add: [{at: day.start, when: day.is_worked_day_off}]}

rules:
  replacement_duty:
    level: day
    source: Clauses 28.2 and 29.2
    when: published(day.any(duty.sectors > 0))
    require: day.last_release <= published(day.last_release) + 3:00
    message: The replacement duty ends at {actual}, after {limit}
  worked_days_off_a_quarter:
    level: quarter
    source: Clause R13-B
    require: quarter.total(worked_days_off) <= 2
    message: "{actual} days off were worked, and {limit} may be"
  worked_days_off_a_year:
    level: year
    source: Clause R13-B
    require: year.total(worked_days_off) <= 8
    message: "{actual} days off were worked, and {limit} may be"

tests:
  base: LIS
  cases:
    - {name: 28.2 three hours later, period: 1, published: LIS-OPO-LIS 09:00-12:00, days: LIS-MAD-LIS 11:00-15:00,
       expect: legal}
    - {name: 28.2 a minute more, period: 1, published: LIS-OPO-LIS 09:00-12:00, days: LIS-MAD-LIS 11:00-15:01,
       expect: [replacement_duty]}
    - {name: R13-B two in a quarter, published: {1 to 3: off}, days: {1 to 2: ground 09:00-12:00}, expect: legal}
    - {name: R13-B three in a quarter, published: {1 to 3: off}, days: {1 to 3: ground 09:00-12:00},
       expect: [worked_days_off_a_quarter]}
    - name: R13-B nine in a year
      date: 2027-11-01
      history: {totals: {2027-01-01 to 2027-09-30: {worked_days_off: 8}}}
      published: {1 to 2: off}
      days: ground 09:00-12:00
      expect: [worked_days_off_a_year]
