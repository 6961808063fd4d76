description: >
  A delayed report, 117.3, 117.21(c) and 117.25(e). Notice of a full rest makes a new schedule. With less, the wait is
  short-call reserve, or FDP if the crew had already reported.

parameters:
  delayed_report_takes_least:
    value: true
    source: Tables A to C
    description: After a delay the lower of the two rows applies.
  delay_is_reserve:
    value: true
    source: 117.3 and 117.21(c)
    description: The wait for a report that is put back with under 10 hours of notice.

attributes:
  scheduled_report:
    level: duty
    type: instant
    field: planned_report
    default: min(duty.planned_report, duty.report)
    description: The report before any delay.
  contact:
    level: duty
    type: instant
    field: call
    default: >
      (duty.last_notice if stated(duty.delay_notice) else duty.scheduled_report) if duty.delayed
      else duty.long_call_end if duty.after_long_call else duty.free_since
    description: When the crew was told of this report, on long call or of a delay.

define:
  duty.delayed:
    description: The report was put back.
    value: duty.scheduled_report < duty.report
  duty.told:
    description: When the crew was last told so. Unless that is stated, it was as the report fell due.
    value: duty.last_notice if stated(duty.delay_notice) else duty.contact
  duty.short_notice:
    description: That left it less than a rest before the new report.
    value: duty.delayed and (duty.report - duty.told < min_rest or duty.standby > 0:00)
  duty.report_put_off:
    description: The report that the delay runs from. An earlier delay with a full rest of notice replaces the scheduled one.
    value: >
      duty.second_delayed_report
      if stated(duty.second_delayed_report) and duty.second_delayed_report - duty.second_notice >= min_rest
      else duty.first_delayed_report if stated(duty.second_notice) and duty.first_delayed_report - duty.delay_notice >= min_rest
      else duty.scheduled_report
  duty.report_due:
    description: The report that the crew had rested for. It fixes acclimation, notice and the WOCL.
    value: duty.report_put_off if duty.short_notice else duty.report
  duty.fdp_start:
    description: When the crew reported for this FDP. That is the first report since a rest that no notice put off in time.
    value: >
      duty.report if not duty.short_notice
      else duty.report_due if (duty.told_after_report and duty.report_due == duty.scheduled_report
      if stated(duty.delay_notice) else duty.contact > duty.report_due)
      else duty.first_delayed_report if duty.told_again_after_report and duty.report_due <= duty.first_delayed_report
      else min(duty.second_delayed_report, duty.report) if duty.told >= duty.second_delayed_report else duty.report
  duty.rap_start:
    description: When the reserve availability period begins, or the duty if it has none.
    value: >
      min(duty.start, duty.report_due if delay_is_reserve and duty.short_notice else duty.fdp_start)
      if duty.delayed else duty.start
  duty.on_hold_since:
    description: From when the wait is no rest. That much still counts if the crew then loses the duty.
    value: min(duty.fdp_start, duty.report_due if delay_is_reserve else duty.report)
  duty.rest_end:
    description: >
      When the rest before the duty ends: at the first report that happened, or where the wait becomes reserve. A delay
      with no notice stated may have been told in time.
    value: >
      min(duty.rested_until, duty.fdp_start, duty.report_put_off if duty.told > duty.report_put_off else duty.start,
      duty.scheduled_report if stated(duty.second_notice) and duty.second_notice > duty.scheduled_report
      and duty.first_delayed_report - duty.delay_notice < min_rest else duty.start,
      duty.rap_start if stated(duty.delay_notice) or stated(duty.contact)
      or assume("contact", duty.delayed and not stated(duty.delay_notice) and not stated(duty.contact), false, true)
      else duty.start)
      if duty.delayed else duty.start
  duty.reports_twice:
    description: The crew reported, was sent home for a rest, and reported again. Only a notice can show it.
    value: >
      (stated(duty.delay_notice) or stated(duty.second_notice) or stated(duty.contact))
      and duty.delayed and duty.rest_end < duty.rap_start
  duty.sent_home_at:
    description: When that rest began.
    value: >
      max(duty.told if not duty.short_notice
      else duty.second_notice if duty.report_put_off > duty.first_delayed_report else duty.delay_notice,
      previous(duty.release, duty.rest_end))
  duty.rested_again:
    description: Its length.
    value: duty.rap_start - duty.sent_home_at if duty.reports_twice else 0:00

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
    - {name: a typed notice is the same, days: CLT-ATL-CLT 11:00-22:01 planned_report=06:00 notices=delay@05:00,
       expect: [max_rap_and_fdp]}
    - {name: one at the report finds the crew there, days: CLT-ATL-CLT 09:00-19:01 planned_report=06:00 notices=delay@06:00,
       expect: [max_daily_fdp]}
    - {name: a rest that only a delay completes needs its notice, period: 1 to 2, expect: legal, undecided: [min_rest],
       history: {totals: {-400 to 0: {duty: "0:00"}}}, days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 scheduled_report=06:00]}
    - {name: a report ends the rest though the crew is sent home, expect: [min_rest], values: {min_rest: "9:59"},
       days: [CLT-ATL 20:00-21:00, ATL-CLT 18:00-19:00 scheduled_report=06:59 contact=07:30]}
    - {name: ten hours before it do, expect: legal, values: {fdp_168_hours: "2:30", max_daily_fdp: "1:00"},
       days: [CLT-ATL 20:00-21:00, ATL-CLT 18:00-19:00 scheduled_report=07:00 contact=07:30]}
    - {name: so for an attendant, category: cabin, expect: [cabin_rest],
       days: [CLT-ATL 20:00-21:00, ATL-CLT 18:00-19:00 planned_report=06:59 notices=delay@07:30]}
    - {name: a report that fell due before the release never happened, expect: legal, values: {min_rest: "10:00"},
       days: [CLT-ATL 20:00-23:00, ATL-CLT 09:00-10:00 scheduled_report=22:00 contact=23:00]}
    - {name: a far hotel lengthens the rest after being sent home, expect: [rest_after_first_report],
       days: [CLT-ATL 10:00-11:00 hotel_travel=1:30, ATL-CLT 09:59-11:00 scheduled_report=22:30 contact=23:00]}
    - {name: the wait at the airport is an FDP, expect: legal, values: {wait_after_report: "9:00"},
       days: CLT-ATL 22:00-23:00 scheduled_report=03:00 contact=12:00}
    - {name: with its limit, days: CLT-ATL 22:01-23:00 scheduled_report=03:00 contact=12:01, expect: [wait_after_report]}
    - {name: two free spans are not 30 hours, expect: [weekly_rest],
       days: {1 to 6: &office ground 08:00-15:00, 7: CLT-ATL 22:00-23:00 scheduled_report=01:00 contact=02:00}}
    - {name: the second may be, expect: legal,
       days: {1 to 5: *office, 7: CLT-ATL 15:00-16:00 scheduled_report=2027-01-16T08:00 contact=2027-01-16T09:00}}
    - {name: but not by a minute less, expect: [weekly_rest],
       days: {1 to 5: *office, 7: CLT-ATL 14:59-16:00 scheduled_report=2027-01-16T08:00 contact=2027-01-16T09:00}}
    - {name: nor does it mend the first report, expect: [weekly_rest],
       days: {1 to 6: *office, 8: CLT-ATL 15:00-16:00 scheduled_report=2027-01-17T08:00 contact=2027-01-17T09:00}}
    - {name: an attendant's 24 hours may begin on being sent home, category: cabin, set: {calendar_day: base}, expect: legal,
       days: {1 to 5: *office, 7: CLT-ATL 09:00-10:00 scheduled_report=2027-01-16T08:00 contact=2027-01-16T09:00}}
    - {name: if that is in time, category: cabin, set: {calendar_day: base}, expect: [cabin_day_off_at_first_report],
       days: {1 to 6: *office, 8: CLT-ATL 09:00-10:00 scheduled_report=2027-01-17T08:00 contact=2027-01-17T09:00}}
    - {name: standby is no rest after a notice, expect: [max_daily_fdp], ignore: [max_rap_and_fdp],
       days: [standby 05:00-17:00, CLT-ATL 17:30-19:01 scheduled_report=06:00 contact=07:00]}
    - {name: a first delay with a full rest of notice is the new schedule, expect: legal, values: {max_rap_and_fdp: "3:00"},
       days: CLT-ATL 14:00-15:00 planned_report=06:00 notices=delay@02:00>12:00;delay@11:00>14:00}
    - {name: with less the reserve runs from the first report, expect: legal, values: {max_rap_and_fdp: "9:00"},
       days: CLT-ATL 14:00-15:00 planned_report=06:00 notices=delay@02:01>12:00;delay@11:00>14:00}
    - {name: a second notice may find the crew at work, expect: legal, values: {max_daily_fdp: "3:00"},
       days: CLT-ATL 14:00-15:00 planned_report=06:00 notices=delay@05:00>12:00;delay@12:00>14:00}
    - {name: the last notice counts, expect: legal, values: {max_rap_and_fdp: "2:00"},
       days: CLT-ATL 14:00-15:00 planned_report=06:00 notices=delay@01:00>07:00;delay@02:00>13:00;delay@05:00>14:00}
    - {name: short notice completes no attendant's rest, category: cabin, expect: [cabin_rest],
       days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 scheduled_report=06:00 contact=21:01]}
    - {name: notice at the release does, category: cabin, expect: legal,
       days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 scheduled_report=06:00 contact=21:00]}
    - {name: three notices in time put off three reports, expect: legal, values: {max_daily_fdp: "1:00", max_rap_and_fdp: "5:00"},
       days: CLT-ATL 10:00-11:00 planned_report=06:00 notices=delay@05:00>07:00;delay@06:30>09:00;delay@08:59>10:00}
    - {name: the third may come too late, expect: legal, values: {max_daily_fdp: "2:00"},
       days: CLT-ATL 10:00-11:00 planned_report=06:00 notices=delay@05:00>07:00;delay@06:30>09:00;delay@09:00>10:00}
    - {name: the second may send the crew home, expect: legal, values: {max_rap_and_fdp: "2:00", wait_after_report: "2:30"},
       days: CLT-ATL 20:00-21:00 planned_report=06:00 notices=delay@06:30>09:00;delay@08:30>19:00;delay@18:45>20:00}
