description: Flight time in one FDP, 117.11.

parameters:
  max_block_3_pilots: {value: "13:00", override: lower, source: 117.11(a)(2)}
  max_block_4_pilots: {value: "17:00", override: lower, source: 117.11(a)(3)}
  table_a_local_when_unacclimated: {value: false, description: Table A is then read at local time.}

tables:
  table_a:
    source: 117.11(a)(1) Table A
    description: Flight time for the minimum crew, by report time.
    rows: {00:00-04:59: "8:00", 05:00-19:59: "9:00", 20:00-23:59: "8:00"}

define:
  duty.table_a: >
    table_a[clock(duty.report, duty.origin)] if table_a_local_when_unacclimated and not duty.acclimated
    else min(table_a[duty.time_1], table_a[duty.time_2], table_a[duty.time_3], table_a[duty.time_4])
  duty.max_block: >
    duty.table_a if not duty.on_table_c else max_block_4_pilots if duty.four_pilots else max_block_3_pilots

rules:
  max_flight_time:
    level: duty
    source: 117.11(a)(1)
    source_when:
      117.11(a)(3): duty.on_table_c and duty.four_pilots
      117.11(a)(2): duty.on_table_c
    when: part_117 and duty.sectors > 0
    require: duty.block <= duty.overrun + duty.max_block
    message: Flight time of {actual} exceeds {limit} (report {duty.time_1})

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: three pilots fly 13:00, days: CLT-NRT 08:00+13:01 extra_pilots=1 rest_facility=1, expect: [max_flight_time]}
    - {name: four fly 17:00, days: CLT-SIN 08:00+17:00 extra_pilots=2 rest_facility=1, expect: legal}
    - {name: Table A on the acclimated clock, days: &europe {1: CLT-FRA 10:00Z+8:00, 2: FRA-MUC 08:00+1:00}, expect: legal,
       limits: {max_flight_time: "8:00"}}
    - {name: or at local time, set: {table_a_local_when_unacclimated: true}, days: *europe, expect: legal,
       limits: {max_flight_time: "9:00"}}
