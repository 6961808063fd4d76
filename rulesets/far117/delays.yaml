description: A delayed report, 117.3, 117.21(c) and 117.25(e).

parameters:
  delayed_report_takes_least: {value: true, description: After a delay the lower of the two rows applies.}
  delay_is_reserve: {value: true, description: The wait for a report that is put back with under 10 hours of notice.}

attributes:
  scheduled_report: {level: duty, type: instant, default: duty.report, description: The report before any delay.}
  contact:
    level: duty
    type: instant
    default: duty.scheduled_report if duty.delayed else duty.long_call_end if duty.after_long_call else duty.free_since
    description: When the crew was told of this report, on long call or of a delay.

define:
  # A delayed report. The wait is short-call reserve unless the notice leaves a full rest, 117.21(c) and 117.25(e).
  # A crew that is told only after its report time is already in its FDP, 117.3.
  duty.delayed: duty.scheduled_report < duty.report
  duty.short_notice: duty.delayed and duty.report - duty.contact < min_rest
  duty.fdp_start: duty.scheduled_report if duty.short_notice and duty.contact > duty.scheduled_report else duty.report
  duty.waits: delay_is_reserve and duty.short_notice
  duty.rap_start: min(duty.start, duty.scheduled_report) if duty.waits else duty.start
  # With no contact stated, the report may have been put back for the very purpose of completing the rest.
  duty.rest_lost: >
    duty.start - min(duty.fdp_start, duty.rap_start if part_117 and stated(duty.contact) else duty.start)
    if duty.short_notice else 0:00
  duty.rested: duty.free_time - duty.rest_lost

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: 16 hours from the first report, days: CLT-ATL-CLT 11:00-22:00 scheduled_report=06:00 contact=05:00, expect: legal}
    - {name: no notice is presumed, days: CLT-ATL-CLT 11:00-22:01 scheduled_report=06:00, expect: [max_rap_and_fdp]}
    - {name: ten hours of notice are a rest, days: CLT-ATL-CLT 11:00-23:30 scheduled_report=06:00 contact=01:00, expect: legal}
    - {name: a minute less is not, days: CLT-ATL-CLT 11:00-23:30 scheduled_report=06:00 contact=01:01, expect: [max_rap_and_fdp]}
    - {name: told after reporting, days: CLT-ATL-CLT 09:00-19:01 scheduled_report=06:00 contact=06:01, expect: [max_daily_fdp],
       values: {max_daily_fdp: "13:01", fdp_168_hours: "13:01"}}
    - {name: an attendant too, category: cabin, days: CLT-ATL-CLT 09:00-20:01 scheduled_report=06:00 contact=06:01,
       expect: [cabin_duty]}
    - {name: the wait is no rest, expect: [min_rest], values: {min_rest: "9:00"},
       days: [CLT-ATL 20:00-21:00, ATL-CLT 08:00-09:00 scheduled_report=06:00 contact=05:00]}
    - {name: a report put back at release completes the rest, expect: legal,
       days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 scheduled_report=06:00 contact=21:00]}
    - {name: as one with no contact may have been, expect: legal,
       days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 scheduled_report=06:00]}
    - {name: the wait is no part of 30 hours, expect: [weekly_rest],
       days: {1 to 6: ground 08:00-23:00, 8: CLT-ATL 06:00-07:00 scheduled_report=04:00 contact=03:00}}
    - {name: a delayed report takes the lower row, days: &delayed CLT-ATL 07:00+1:00 scheduled_report=05:00, expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: or the new one, set: {delayed_report_takes_least: false}, days: *delayed, expect: legal,
       limits: {max_daily_fdp: "14:00"}}
    - {name: the wait is reserve, days: &wait CLT-ATL-CLT 11:00-22:01 scheduled_report=06:00 contact=05:00,
       expect: [max_rap_and_fdp], values: {max_rap_and_fdp: "16:01"}}
    - {name: or still rest, set: {delay_is_reserve: false}, days: *wait, expect: legal}
