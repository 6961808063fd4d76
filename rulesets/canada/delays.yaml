description: A delayed reporting time, 700.52.

parameters:
  long_delay_takes_least:
    value: true
    source: 700.52(1) and (3)
    description: The first report time still limits the FDP after a delay that was a rest.

attributes:
  scheduled_report: {level: duty, type: instant, default: duty.report, description: The report before any delay.}
  contact:
    level: duty
    type: instant
    default: duty.start
    description: When the member was called from reserve, or told of a delay.
  undisturbed: {level: duty, type: truth, default: false, description: The member was left alone during a delay.}

define:
  duty.delay: duty.report - duty.scheduled_report
  duty.journey: duty.travel_before if previous(duty.lodged, duty.origin != crew.base) else crew.home_travel
  duty.told_late: duty.delay > 0:00 and stated(duty.contact) and duty.contact > duty.scheduled_report - duty.journey
  duty.delay_was_rest: duty.delay >= 10:00 and duty.undisturbed and not duty.told_late
  duty.fdp_start: >
    duty.scheduled_report if duty.told_late
    else duty.scheduled_report + 4:00 if duty.delay >= 4:00 and not duty.delay_was_rest else duty.report

  # The two times at which the table is read.
  duty.first_report: duty.report if duty.delay_was_rest and not long_delay_takes_least else duty.scheduled_report
  duty.new_report: duty.scheduled_report if duty.told_late else duty.report

  duty.rest_lost: duty.start - min(duty.start, duty.fdp_start)
  duty.rest_end: duty.start - duty.rest_lost
  duty.rested: duty.free_time - duty.rest_lost

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: the first report gives the lower limit, days: YYZ-YUL 08:00+1:00 scheduled_report=05:00, expect: legal,
       limits: {max_daily_fdp: "11:00"}, sources: {max_daily_fdp: "700.52"}}
    - {name: or the new one does, days: YYZ-YUL 23:00+1:00 scheduled_report=21:00, expect: legal,
       limits: {max_daily_fdp: "10:00"}}
    - {name: after 3:59 the FDP starts at the new report, days: YYZ-YUL 10:59-12:00 scheduled_report=07:00, expect: legal,
       values: {max_daily_fdp: "1:01"}}
    - {name: after 9:59 it starts 4 hours after the first, days: YYZ-YUL 16:59-18:00 scheduled_report=07:00 undisturbed,
       expect: legal, values: {max_daily_fdp: "7:00", duty_7_days: "7:00"}}
    - {name: 10 hours undisturbed are a rest, days: &rest YYZ-YUL 15:00-16:00 scheduled_report=05:00 undisturbed,
       expect: legal, values: {max_daily_fdp: "1:00"}, limits: {max_daily_fdp: "11:00"}}
    - {name: after which the new report alone may count, set: {long_delay_takes_least: false}, days: *rest, expect: legal,
       limits: {max_daily_fdp: "12:30"}}
    - {name: but only if undisturbed, days: YYZ-YUL 15:00-16:00 scheduled_report=05:00, expect: legal,
       values: {max_daily_fdp: "7:00"}}
    - {name: told before leaving home, days: YYZ-YUL 10:00-11:00 scheduled_report=07:00 contact=06:30, expect: legal,
       values: {max_daily_fdp: "1:00"}}
    - {name: told on the way, days: YYZ-YUL 10:00-11:00 scheduled_report=07:00 contact=06:31, expect: legal,
       values: {max_daily_fdp: "4:00"}}
    - {name: the rest ends where the FDP starts, expect: [min_rest], values: {min_rest: "9:00"},
       days: [YYZ-YUL 20:00-23:00, YUL-YYZ 12:00+1:00 scheduled_report=04:00]}
