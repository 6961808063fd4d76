description: Local nights' rest and single days free from duty, 700.01 and 700.29(1)(c).

parameters:
  night_on_both_clocks:
    value: true
    source: "700.01"
    description: A rest in which the member acclimatizes has only the local nights that both clocks give it.
  free_day_lies_whole:
    value: true
    source: 700.29(1)(c)
    description: A free day counts only if all of it lies in the 168 or 672 hours, and not just its last night.
  free_days_share_nights:
    value: false
    source: 700.29(1)(c)(ii)
    description: One night may end a free day and begin the next, so that three nights make two days.

attributes:
  second_free_day: {level: crew, type: instant, default: carried_free_day, description: Its start.}
  third_free_day: {level: crew, type: instant, default: crew.second_free_day, description: Its start.}
  fourth_free_day: {level: crew, type: instant, default: crew.third_free_day, description: Its start.}

define:
  duty.sleep_from: duty.free_since + duty.travel_before
  duty.sleep_until: duty.rest_end - duty.travel_before
  duty.nights_before: >
    min(nights(duty.sleep_from, duty.sleep_until, 22:30, 09:30, duty.reference, 9:00),
    nights(duty.sleep_from, duty.sleep_until, 22:30, 09:30,
    duty.rest_reference if night_on_both_clocks else duty.reference, 9:00))
  duty.free_days_before: max(duty.nights_before - 1, 0) if free_days_share_nights else floor(duty.nights_before / 2)
  duty.after_recovery: duty.free_days_before >= 1
  carried_rest_end: otherwise(history.recovery_rest_end, roster.first(duty.start))
  duty.recovered_at: latest(duty.sleep_until where duty.after_recovery, carried_rest_end)

  # A free day is placed as late as it can be. Its second night ends 7:30 after midnight at the earliest, and its first
  # begins 9:00 before 09:30 at the latest. A history does not say on which clock the last one was had.
  duty.own_free_day: local_time(date(duty.sleep_until - 7:30, duty.reference) - 1, 09:30, duty.reference) - 9:00
  earlier_rest_end: >
    otherwise(history.recovery_rest_end, roster.first(duty.free_since if duty.after_recovery else duty.start))
  carried_clock: otherwise(history.acclimatised_to, crew.base)
  carried_free_day: >
    min(local_time(date(earlier_rest_end - 7:30, carried_clock) - 1, 09:30, carried_clock),
    local_time(date(earlier_rest_end - 7:30, crew.base) - 1, 09:30, crew.base)) - 9:00
  duty.free_day: latest(duty.own_free_day where duty.after_recovery, carried_free_day)

  # When the three before it began. Those that the last rest does not hold are the ones that the duty before had.
  free_day_step: 24:00 if free_days_share_nights else 48:00
  duty.old_first: previous(duty.free_day, carried_free_day)
  duty.old_second: previous(duty.second_free_day, crew.second_free_day)
  duty.old_third: previous(duty.third_free_day, crew.third_free_day)
  duty.second_free_day: >
    duty.free_day - free_day_step if duty.free_days_before >= 2
    else duty.old_first if duty.free_days_before == 1 else duty.old_second
  duty.third_free_day: >
    duty.free_day - 2 * free_day_step if duty.free_days_before >= 3 else duty.old_first if duty.free_days_before == 2
    else duty.old_second if duty.free_days_before == 1 else duty.old_third
  duty.fourth_free_day: >
    duty.free_day - 3 * free_day_step if duty.free_days_before >= 4 else duty.old_first if duty.free_days_before == 3
    else duty.old_second if duty.free_days_before == 2 else duty.old_third if duty.free_days_before == 1
    else previous(duty.fourth_free_day, crew.fourth_free_day)
  may_lie_outside: 0:00 if free_day_lies_whole else 24:00
  duty.needs_free_days: duty.bound_by_totals and not duty.may_work_long_week

rules:
  weekly_free_day:
    level: duty
    source: 700.29(1)(c)(i)
    when: duty.needs_free_days
    require: duty.release - duty.free_day <= 168:00 + may_lie_outside
    message: The last single day free from duty began {actual} before this duty ends, which exceeds {limit}
  monthly_free_days:
    level: duty
    source: 700.29(1)(c)(ii)
    when: duty.needs_free_days and given(roster.start)
    require: duty.release - duty.fourth_free_day <= 672:00 + may_lie_outside
    message: The last 4 single days free from duty began {actual} before this duty ends, which exceeds {limit}
  possible_free_days:
    level: roster
    source: 700.29(1)(c)(ii)
    severity: input
    when: stated(crew.second_free_day) or stated(crew.third_free_day) or stated(crew.fourth_free_day)
    require: >
      crew.fourth_free_day <= crew.third_free_day and crew.third_free_day <= crew.second_free_day
      and crew.second_free_day <= carried_rest_end
    message: >
      second_free_day, third_free_day and fourth_free_day count back from the last free day; give them in that order

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: six days of work, days: {1 to 6: &day YYZ-YUL-YYZ 08:00-11:00}, expect: legal}
    - {name: to 168 hours after the free day began, days: {1 to 5: *day, 6: ground 20:00-00:30}, expect: legal}
    - {name: and a minute, days: &late {1 to 5: *day, 6: ground 20:00-00:31}, expect: [weekly_free_day]}
    - {name: unless its last night will do, set: {free_day_lies_whole: false}, days: *late, expect: legal}
    - {name: 31 hours can be a free day, expect: legal,
       days: {1 to 3: *day, 4: &until ground 20:00-00:30, 6: &from ground 07:30-11:00, 7 to 8: *day}}
    - {name: but not from 00:31, days: {1 to 3: *day, 4: ground 20:00-00:31, 6: *from, 7: *day}, expect: [weekly_free_day]}
    - {name: nor until 07:29, days: {1 to 3: *day, 4: *until, 6: ground 07:29-11:00, 7: *day}, expect: [weekly_free_day]}
    - {name: nor with the hotel's journey in it, expect: [weekly_free_day],
       days: {1 to 3: *day, 4: YYZ-YUL 20:00-21:00 hotel_travel=0:01, 6: YUL-YYZ 07:30-09:00, 7: *day}}
    - {name: reserve is no free day, days: {1 to 3: *day, 4: reserve 08:00-12:00, 5 to 7: *day}, expect: [weekly_free_day]}
    - {name: leave is one, days: {1 to 3: *day, 4: leave, 5 to 8: *day}, expect: legal}
    - {name: and sickness, days: {1 to 3: *day, 4: sick, 5 to 8: *day}, expect: legal}
    - {name: the last one is carried in, history: {recovery_rest_end: 2027-01-06T08:00}, days: {1 to 2: *day},
       expect: [weekly_free_day]}
    - {name: on the base's clock too, history: {recovery_rest_end: 2027-01-06T07:00, acclimatised_to: YHZ}, days: *day,
       crew: {in_zone_since: 2027-01-10T20:00}, expect: [weekly_free_day]}
    - {name: one day in every seven, period: 1 to 34, expect: legal,
       days: {1 to 6: *day, 8 to 13: *day, 15 to 20: *day, 22 to 27: *day, 29 to 34: *day}}
    - {name: three nights are one free day, period: 1 to 28, expect: [monthly_free_days],
       days: &eights {1 to 6: *day, 9 to 14: *day, 17 to 22: *day, 25 to 28: *day}}
    - {name: or two, set: {free_days_share_nights: true}, period: 1 to 28, days: *eights, expect: legal}
    - {name: four nights are two, period: 1 to 31, expect: legal,
       days: {1 to 6: *day, 10 to 15: *day, 18 to 23: *day, 26 to 31: *day}}
    - {name: the fourth began 672 hours back, crew: {fourth_free_day: 2026-12-14T11:00}, days: *day, expect: legal}
    - {name: and a minute, crew: {fourth_free_day: 2026-12-14T10:59}, days: *day, expect: [monthly_free_days]}
    - {name: free days out of order, crew: {third_free_day: 2026-12-20T00:30, fourth_free_day: 2026-12-27T00:30},
       days: *day, expect: [possible_free_days]}
    - {name: a night must suit both clocks, expect: [early_after_late],
       days: &across {1: YYZ-ORD 23:00-00:30, 3: ORD-MKE 06:00+1:00}}
    - {name: or the new one, set: {night_on_both_clocks: false}, days: *across, expect: legal}
