# Annual leave.
runs:
  leave_block: day.is_leave

rules:
  leave_a_year:
    level: year
    source: Clause 45.1
    require: year.leave_days >= 42
    message: "{actual} day{s} of leave, where {limit} are due"
  leave_blocks:
    level: year
    source: Clause 47.1
    require: year.count(leave_block) <= 4 and year.any(leave_block.days >= 14)
    message: Leave comes in at most four blocks, one of them of 14 days or more
  shortest_leave:
    level: leave_block
    source: Clause 47.1
    require: leave_block.days >= 7
    message: A block of {actual} day{s} of leave is under {limit}

tests:
  base: LIS
  date: 2027-01-01
  ignore: [days_off_a_month, days_off_a_year, working_block, weekend_off]
  cases:
    - {name: 45.1 42 days in four blocks, period: 1 to 365, expect: legal,
       days: {11 to 17 and 101 to 107 and 201 to 214 and 301 to 314: leave}}
    - {name: 45.1 41 days, period: 1 to 365, expect: [leave_a_year],
       days: {11 to 17 and 101 to 107 and 201 to 214 and 301 to 313: leave}}
    - {name: 47.1 five blocks, period: 1 to 365, expect: [leave_blocks],
       days: {11 to 17 and 51 to 57 and 101 to 107 and 201 to 214 and 301 to 307: leave}}
    - {name: 47.1 none of 14 days, period: 1 to 365, expect: [leave_blocks],
       days: {11 to 19 and 101 to 107 and 201 to 213 and 301 to 313: leave}}
    - {name: 47.1 one of 6 days, period: 1 to 365, expect: [shortest_leave],
       days: {11 to 16 and 101 to 108 and 201 to 214 and 301 to 314: leave}}
