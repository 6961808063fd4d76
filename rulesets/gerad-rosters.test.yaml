schema: 1
base: LIS
cases:
  - {name: six days in a row, period: 1 to 21, days: {1 to 6: LIS-OPO-LIS 08:00-11:00}, expect: legal}
  - {name: seven days in a row, period: 1 to 21, days: {1 to 7: LIS-OPO-LIS 08:00-11:00}, expect: [max_days_in_a_row]}
  - {name: a layover day is touched, period: 1 to 21, expect: [max_days_in_a_row],
     days: {1 to 4: LIS-OPO-LIS 08:00-11:00, 5: LIS-OPO 08:00-09:00, 7: OPO-LIS 08:00-09:00}}
  - {name: credit of 85 hours, period: 1 to 21, expect: legal, values: {max_credit: "85:00"},
     days: {1 to 13 every 3: [LIS-OPO 05:00+7:30, OPO-LIS 13:00+7:30]}}
  - {name: too much credit, period: 1 to 21, expect: [max_credit],
     days: {1 to 13 every 3: [LIS-OPO 05:00+7:30, OPO-LIS 13:00+7:31]}}
  - {name: half of a deadhead, period: 1 to 21, expect: legal, values: {max_credit: "5:00"},
     days: [LIS-OPO 05:00+2:00, OPO-LIS 13:00+2:00 deadhead]}
  - {name: ten days off, date: 2027-01-01, period: 1 to 31, expect: legal, values: {min_days_off: 10},
     days: {1 to 6 and 8 to 13 and 15 to 20 and 22 to 24: LIS-OPO-LIS 08:00-09:30}}
  - {name: nine days off, date: 2027-01-01, period: 1 to 31, expect: [min_days_off],
     days: {1 to 6 and 8 to 13 and 15 to 20 and 22 to 25: LIS-OPO-LIS 08:00-09:30}}
  - {name: a rest of 9 hours, period: 1 to 21, expect: legal,
     days: {1: LIS-OPO-LIS 20:00-23:00, 2: LIS-OPO-LIS 08:00-11:00}}
  - {name: a rest under the least, period: 1 to 21, set: {min_rest: "9:01"}, expect: [min_rest],
     days: {1: LIS-OPO-LIS 20:00-23:00, 2: LIS-OPO-LIS 08:00-11:00}}
