# Pay beyond the salary.
parameters:
  overtime_duty: {value: "96:00", source: Clause R2.2, description: For narrow bodies in a month of 30 days.}
  overtime_block: {value: "60:00", source: Clause R2.2}
  double_overtime_duty: {value: "120:00", source: Clause R2.2}
  double_overtime_block: {value: "75:00", source: Clause R2.2}
  flying_allowance: {value: 100, source: Clause R9}
  layover_allowance: {value: 60, source: Clause R9}
  holidays:
    [01-01, 04-25, 05-01, 06-10, 08-15, 10-05, 11-01, 12-01, 12-08, 12-25, 2027-03-26, 2027-03-28, 2027-05-27]

attributes:
  base_pay: {level: crew, type: number, default: 5000, description: For a month.}

define:
  leg.night_credit:
    source: Clause R12.2c
    value: 0.25 * overlap(leg.departure, leg.arrival, 23:00, 06:00, duty.reference) if leg.operated else 0:00
  day.holiday_credit: {source: Clause R12.2d, value: day.block if day.date in holidays else 0:00}
  month.block_credit: month.block + month.sum(leg.night_credit) + month.sum(day.holiday_credit)

  # An hour beyond the second threshold is beyond the first too, and so is paid twice.
  month.duty_overtime: max(month.duty_time - overtime_duty, 0:00) + max(month.duty_time - double_overtime_duty, 0:00)
  month.block_overtime: >
    max(month.block_credit - overtime_block, 0:00) + max(month.block_credit - double_overtime_block, 0:00)

cost:
  plus:
    overtime:
      month: hours(max(month.duty_overtime, month.block_overtime)) * 0.03 * crew.base_pay
    allowances:
      day: flying_allowance if day.block > 0:00 else layover_allowance if day.is_away else 0
    days_off_worked:
      day: (0.10 + 0.05 * hours(day.duty_time)) * crew.base_pay if day.is_worked_day_off else 0

tests:
  base: LIS
  date: 2027-09-01
  ignore: [working_block, days_off_a_month, two_local_days]
  set: {flying_allowance: 0}
  cases:
    - {name: R2.2 70:00 of block earn 10 hours at 3%,
       days: {1 to 19 every 2: [LIS-FRA 09:00Z+3:30, FRA-LIS 13:30Z+3:30]},
       period: 1 to 30, expect: legal, cost: 1500}
    - {name: R2.2 100:00 of duty earn 4 hours at 3%, days: {1 to 19 every 2: ground 08:00-18:00},
       expect: legal, cost: 600}
    - {name: R2.2 130:00 earn 24 at 3% and 10 at 6%, days: {1 to 25 every 2: ground 08:00-18:00},
       expect: legal, cost: 6600}
    - {name: R9 two days with flying, set: {flying_allowance: 100},
       days: {1: LIS-OPO 09:00-10:00, 2: OPO-LIS 09:00-10:00},
       expect: legal, cost: 200}
    - {name: R9 and one of layover, set: {flying_allowance: 100},
       days: {1: LIS-OPO 09:00-10:00, 3: OPO-LIS 09:00-10:00},
       expect: legal, cost: 260}
    - {name: R12.2c two hours by day, set: {overtime_block: "0:00"}, days: LIS-BCN 21:00+2:00, expect: legal, cost: 300}
    - {name: R12.2c two hours by night, set: {overtime_block: "0:00"}, days: LIS-BCN 23:00+2:00,
       expect: legal, cost: 375}
    - {name: R12.2d on Christmas Eve, set: {overtime_block: "0:00"}, days: {2027-12-24: LIS-BCN 10:00+2:00},
       expect: legal, cost: 300}
    - {name: R12.2d on Christmas Day, set: {overtime_block: "0:00"}, days: {2027-12-25: LIS-BCN 10:00+2:00},
       expect: legal, cost: 600}
    - {name: R13-B four hours on a working day, published: ground 09:00-13:00, days: ground 09:00-13:00,
       expect: legal, cost: 0}
    - {name: R13-B four hours on a day off, published: off, days: ground 09:00-13:00, expect: legal, cost: 1500}
