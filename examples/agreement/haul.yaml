# Medium and long haul, and the limits on trips of each.
define:
  leg.leaves_from_area: >
    latitude(leg.origin) >= 23 and latitude(leg.origin) <= 75
    and longitude(leg.origin) >= -35 and longitude(leg.origin) <= 25
  leg.lands_in_area: >
    latitude(leg.destination) >= 23 and latitude(leg.destination) <= 75
    and longitude(leg.destination) >= -35 and longitude(leg.destination) <= 25
  duty.is_medium_haul:
    source: Clause 32
    value: >
      duty.all(leg.leaves_from_area and leg.lands_in_area)
      and longitude_difference(duty.origin, duty.destination) <= 30
  duty.is_long_haul: not duty.is_medium_haul
  pairing.is_long_haul: pairing.any(duty.is_long_haul)

  leg.crosses_atlantic: leg.leaves_from_area and latitude(leg.destination) > 23 and longitude(leg.destination) < -50

totals:
  atlantic_trips: {level: leg, add: [{at: leg.departure, when: leg.crosses_atlantic}]}

rules:
  medium_haul_trip:
    level: pairing
    source: Clause 33
    when: not pairing.is_long_haul
    require: pairing.count(day) <= 6
    message: The trip spans {actual} calendar days, and may span {limit}
  atlantic_trips:
    level: leg
    source: Clause 39.1
    when: leg.crosses_atlantic
    require: calendar_months(atlantic_trips, 2, crew.base) <= 8
    message: "{actual} North Atlantic trips in this month and the last exceed {limit}"

tests:
  base: LIS
  ignore: [working_block, days_off_a_month, weekend_off]
  cases:
    - {name: 33 a trip of six days, days: {1: LIS-FRA 10:00+3:00, 6: FRA-LIS 10:00+3:00}, expect: legal}
    - {name: 33 a trip of seven days, days: {1: LIS-FRA 10:00+3:00, 7: FRA-LIS 10:00+3:00}, expect: [medium_haul_trip]}
    - {name: 32 Dakar is south of the area, days: {1: LIS-DSS 10:00+4:00, 7: DSS-LIS 10:00+4:00}, expect: legal}
    - {name: 32 Warsaw is over 30 degrees away, days: {1: LIS-WAW 10:00+4:00, 7: WAW-LIS 10:00+4:00}, expect: legal}
    - {name: 32 the Azores are inside it, days: {1: LIS-PDL 10:00+2:30, 7: PDL-LIS 10:00+2:30},
       expect: [medium_haul_trip]}
    - name: 39.1 eight crossings in two months
      date: 2027-01-01
      period: 1 to 59
      days: {1 to 50 every 7: LIS-BOS 11:00+7:00, 2 to 51 every 7: BOS-LIS 19:00+6:00}
      expect: legal
    - name: 39.1 nine crossings in two months
      date: 2027-01-01
      period: 1 to 59
      days: {1 to 57 every 7: LIS-BOS 11:00+7:00, 2 to 58 every 7: BOS-LIS 19:00+6:00}
      expect: [atlantic_trips]
