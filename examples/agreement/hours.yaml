# Limits on block time and on work.
attributes:
  fleet: {level: crew, type: text, choices: [A320, A330], default: '"A320"'}

totals:
  work:
    level: duty
    add:
      - {from: duty.report, to: duty.release}
      - {from: duty.start, to: duty.report, when: duty.standby > 0:00, weight: 0.25}

rules:
  published_block:
    level: month
    source: Clause 15.9
    require: published(month.block) <= (80:00 if crew.fleet == "A330" else 75:00)
    message: Published block time of {actual} exceeds {limit}
  monthly_block: {level: month, source: Clause 30, require: "month.block <= 90:00"}
  quarterly_block: {level: quarter, source: Clause 30, require: "quarter.block <= 270:00"}
  yearly_block: {level: year, source: Clause 30, require: "year.block <= 850:00"}
  work_7_days: {level: duty, source: Clause 31, require: "calendar_days(work, 7, crew.base) <= 48:00"}
  work_28_days: {level: duty, source: Clause 31, require: "calendar_days(work, 28, crew.base) <= 180:00"}
  quarterly_work: {level: quarter, source: Clause 31, require: "quarter.total(work) <= 480:00"}
  yearly_work: {level: year, source: Clause 31, require: "year.total(work) <= 1800:00"}

tests:
  base: LIS
  date: 2027-03-01
  ignore: [working_block, days_off_a_month, two_local_days]
  cases:
    - name: 15.9 75:00 on the A320
      period: 1 to 31
      days: &75 {1 to 29 every 2: LIS-MAD-LIS 09:00Z-16:30Z}
      expect: legal
    - name: 15.9 76:00 on the A320
      period: 1 to 31
      days: &76 {1 to 29 every 2: LIS-MAD-LIS 09:00Z-16:30Z, 31: LIS-OPO 09:00-10:00}
      expect: [published_block]
    - {name: 15.9 76:00 on the A330, days: *76, crew: {fleet: A330}, expect: legal}
    - {name: 15.9 76:00 flown of 75:00 published, days: *76, published: *75, expect: legal}
    - {name: 30 90:00 in a month, days: {1 to 29 every 2: LIS-MAD-LIS 08:00Z-17:00Z}, published: *75, expect: legal,
       values: {monthly_block: "90:00"}}
    - {name: 30 91:00 in a month, days: {1 to 29 every 2: LIS-MAD-LIS 08:00Z-17:00Z, 31: LIS-OPO 09:00-10:00},
       published: *75, expect: [monthly_block]}
    - name: 30 270:00 in a quarter
      history: &two_months {totals: {2027-01-01 to 2027-01-31: {block: "267:00", work: "475:00"}}}
      days: LIS-FRA 09:00+3:00
      expect: legal
    - {name: 30 270:01 in a quarter, history: *two_months, days: LIS-FRA 09:00+3:01, expect: [quarterly_block]}
    - {name: 31 480:00 of work in a quarter, history: *two_months, days: ground 09:00-14:00, expect: legal}
    - {name: 31 480:01 of work in a quarter, history: *two_months, days: ground 09:00-14:01, expect: [quarterly_work]}
    - name: 30 850:00 in a year
      date: 2027-12-01
      history: &nine_months {totals: {2027-01-01 to 2027-09-30: {block: "847:00", work: "1795:00"}}}
      days: LIS-FRA 09:00+3:00
      expect: legal
    - {name: 30 850:01 in a year, date: 2027-12-01, history: *nine_months, days: LIS-FRA 09:00+3:01,
       expect: [yearly_block]}
    - {name: 31 1800:01 in a year, date: 2027-12-01, history: *nine_months, days: ground 09:00-14:01,
       expect: [yearly_work]}
    - {name: 31 standby counts a quarter, days: {1 to 5: ground 08:00-17:12, 6: standby 08:00-16:00}, expect: legal,
       values: {work_7_days: "48:00"}}
    - {name: 31 48:01 in 7 days, days: {1 to 5: ground 08:00-17:12, 6: standby 08:00-16:04}, expect: [work_7_days]}
    - {name: 31 180:00 in 28 days, days: {1 to 5 and 8 to 12 and 15 to 19 and 22 to 26: ground 08:00-17:00},
       expect: legal}
    - {name: 31 180:20 in 28 days, days: {1 to 5 and 8 to 12 and 15 to 19 and 22 to 26: ground 08:00-17:01},
       expect: [work_28_days]}
