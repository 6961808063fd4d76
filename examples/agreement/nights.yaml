# Night work. A night belongs to the day on whose evening it begins.
# The rules on runs of nights count days from noon, so that they also see the night in which a pairing or roster begins.
define:
  day.is_work_night: day.duty_between(23:00, 06:30) > 0:00
  day.is_deep_night: day.duty_between(02:00, 06:00) > 0:00
  duty.is_night_work: duty.has_work and touches(duty.report, duty.release, 23:00, 06:29, crew.base)

runs:
  night_run: day.is_work_night

totals:
  work_nights: {level: duty, add: [{at: duty.report, when: duty.is_night_work}]}

rules:
  nights_running:
    level: night_run
    day_starts: "12:00"
    source: Clause 22.1
    require: night_run.days <= 2
    message: "{actual} nights of work running exceed {limit}"
  nights_in_7_days:
    level: duty
    source: Clause 22.1
    require: calendar_days(work_nights, 7, crew.base) <= 3
    message: "{actual} nights of work in 7 days exceed {limit}"
  one_deep_night:
    level: night_run
    day_starts: "12:00"
    source: Clause 22.2
    require: night_run.count(day where day.is_deep_night) <= 1
    message: "{actual} nights running have work between 02:00 and 06:00, and only {limit} may"
  rest_before_third_night:
    level: duty
    source: Clause 22.4
    when: duty.is_night_work and calendar_days(work_nights, 7, crew.base) >= 3
    require: count_since(duty.is_night_work, duty.after_recovery) <= 2
    message: Three nights of work in 7 days need a weekly rest between two of them

tests:
  base: LIS
  ignore: [working_block]
  cases:
    - {name: 22.1 two nights running, days: {1 to 2: ground 18:00-23:30}, expect: legal}
    - {name: 22.1 three nights running, days: {1 to 3: ground 18:00-23:30},
       expect: [nights_running, rest_before_third_night]}
    - {name: 22.1 three nights in 7 days, days: {1 to 2 and 7 to 8: ground 18:00-23:30}, expect: legal}
    - {name: 22.1 four nights in 7 days, days: {1 to 2 and 6 to 7: ground 18:00-23:30}, expect: [nights_in_7_days]}
    - {name: 22.2 one of two nights is deep, days: {1: ground 20:00-02:00, 2: ground 22:00-03:00}, expect: legal}
    - {name: 22.2 both are, days: {1: ground 20:00-02:01, 2: ground 22:00-03:00}, expect: [one_deep_night]}
    - name: 22.2 the first of them began before the roster
      days: {1: ground 05:45-12:00, 2: ground 05:00-12:00}
      expect: [one_deep_night]
    - name: 22.1 so did the first of three
      days: {1 to 3: ground 06:15-12:00}
      expect: [nights_running, rest_before_third_night]
    - {name: 22.4 a weekly rest before the third, days: {1 to 2 and 5: ground 18:00-23:30}, expect: legal}
    - name: 22.4 no weekly rest before the third
      days: {1 to 2 and 5: ground 18:00-23:30, 3 to 4: ground 14:00-18:00}
      expect: [rest_before_third_night]
