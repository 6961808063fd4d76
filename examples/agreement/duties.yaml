# The shape and length of a duty.
parameters:
  narrow_bodies: [A319, A320, A321]

tables:
  agreed_duty:
    description: By the time of report at base, and the landings. The cells between the two ends are made up.
    columns: [1-2, 3, 4]
    rows:
      07:00-13:59: [12:30, 12:00, 11:30]
      14:00-17:59: [11:30, 11:00, 10:30]
      18:00-04:59: [10:30, 9:45, 9:00]
      05:00-06:59: [11:00, 10:30, 10:00]

define:
  day.has_narrow_long_haul: day.any(duty.is_long_haul and duty.any(leg.fleet in narrow_bodies))
  day.duty_yesterday: previous(day.duty_time, 0:00)
  day.duty_two_days_ago: previous(day.duty_yesterday, 0:00)

rules:
  planned_sit:
    level: sit
    source: Clause 15.8
    when: not duty.actual
    require: sit.length <= 3:00
    message: The planned sit of {actual} at {sit.airport} exceeds {limit}
  eve_of_narrow_long_haul:
    level: day
    source: Clause 15.14
    when: day.has_narrow_long_haul
    require: day.duty_yesterday <= 8:00
    message: Duty of {actual} on the eve of narrow-body long haul exceeds {limit}
  two_days_before_narrow_long_haul:
    level: day
    source: Clause 15.14
    when: day.has_narrow_long_haul and day.duty_two_days_ago > 0:00
    require: day.duty_two_days_ago + day.duty_yesterday <= 16:00 and day.duty_two_days_ago >= day.duty_yesterday
    message: Duties of {day.duty_two_days_ago} and then {day.duty_yesterday} must not grow, nor pass 16:00 together
  four_landings_end_at_base:
    level: duty
    source: Clause 15.17
    when: duty.sectors >= 4
    require: duty.destination == crew.base
    message: A duty of four landings ends at {duty.destination}, and not at base
  day_after_four_landings:
    level: rest
    source: Clause 15.17
    when: previous(duty.sectors) >= 4
    require: rest.end > local_time(date(rest.start, crew.base) + 2, 09:00, crew.base)
    message: After four landings and a day without work, the report at {actual} must be after {limit}
  medium_haul_duty:
    level: duty
    source: Clause 35.1
    when: duty.is_medium_haul and duty.sectors > 0
    require: duty.length <= agreed_duty[clock(duty.report, crew.base), duty.sectors]
    message: Duty of {actual} exceeds the agreed {limit}

tests:
  base: LIS
  cases:
    - {name: 15.8 a sit of 3:00, days: [LIS-OPO 09:00-10:00, OPO-LIS 13:00-14:00], expect: legal}
    - {name: 15.8 a sit of 3:01, days: [LIS-OPO 09:00-10:00, OPO-LIS 13:01-14:00], expect: [planned_sit]}
    - name: 15.14 eight hours on each of the two days before
      period: 1 to 3
      days: {1 to 2: ground 09:00-17:00, 3: LIS-BOS 11:00+7:00 fleet=A321}
      expect: legal
    - name: 15.14 a minute more on the eve
      days: {2: ground 09:00-17:01, 3: LIS-BOS 11:00+7:00 fleet=A321}
      expect: [eve_of_narrow_long_haul]
    - name: 15.14 the earlier day is the shorter
      period: 1 to 3
      days: {1: ground 09:00-13:00, 2: ground 09:00-17:00, 3: LIS-BOS 11:00+7:00 fleet=A321}
      expect: [two_days_before_narrow_long_haul]
    - name: 15.14 a minute more on the earlier day
      period: 1 to 3
      days: {1: ground 09:00-17:01, 2: ground 09:00-17:00, 3: LIS-BOS 11:00+7:00 fleet=A321}
      expect: [two_days_before_narrow_long_haul]
    - name: 15.17 a report at 09:01 after the day without work
      days: {1: LIS-OPO-LIS-OPO-LIS 09:00-16:00, 3: LIS-OPO-LIS 10:01-13:01}
      expect: legal
    - name: 15.17 a report at 09:00
      days: {1: LIS-OPO-LIS-OPO-LIS 09:00-16:00, 3: LIS-OPO-LIS 10:00-13:00}
      expect: [day_after_four_landings]
    - {name: 15.17 four landings that end away, days: LIS-OPO-LIS-OPO-FAO 09:00-16:00,
       expect: [four_landings_end_at_base]}
    - {name: 35.1 a duty of 12:30, days: [LIS-FRA 08:00Z-12:30Z, FRA-LIS 14:30Z-19:00Z], expect: legal}
    - {name: 35.1 a duty of 12:31, days: [LIS-FRA 08:00Z-12:30Z, FRA-LIS 14:30Z-19:01Z], expect: [medium_haul_duty]}
