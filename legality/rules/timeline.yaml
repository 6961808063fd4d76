# What was planned, what the crew was told, and when it was free. A ruleset may give any of these names its own
# meaning, which leaves the others as they are here.
attributes:
  leg.planned_departure: {type: instant, default: leg.departure}
  leg.planned_arrival: {type: instant, default: leg.arrival}
  duty.planned_report:
    type: instant
    default: >
      min(duty.work_report - duty.shown_delay, duty.first_moved_report) if stated(duty.first_moved_report)
      else duty.work_report - duty.shown_delay
  duty.call: {type: instant, default: duty.start}
  duty.first_call: {type: instant, default: duty.call}
  duty.delay_notice: {type: instant, default: duty.planned_report}
  duty.first_delayed_report: {type: instant, default: duty.work_report}
  duty.second_notice: {type: instant, default: duty.work_report}
  duty.second_delayed_report: {type: instant, default: duty.work_report}
  duty.last_notice: {type: instant, default: duty.second_notice if stated(duty.second_notice) else duty.delay_notice}
  # Of any number of notices: the first and the last report that one gave and a later one put off, the first of those
  # that had come by then, and the last notice that came so late.
  duty.first_moved_report: {type: instant, default: duty.work_report}
  duty.last_moved_report: {type: instant, default: duty.first_delayed_report}
  duty.kept_report: {type: instant, default: duty.work_report}
  duty.late_notice: {type: instant, default: duty.work_report}

define:
  duty.on_call_end: duty.max(leg.arrival where leg.is_on_call, duty.start)
  duty.work_report: >
    duty.min(leg.report where leg.kind in ["flight", "ground"], duty.report)
    if duty.any(leg.kind == "airport_standby") else duty.report
  duty.report_delay: duty.work_report - duty.planned_report

  # A report that leaves under half the usual time before the planned departure was moved for the delay.
  leg.shown_delay: >
    min(leg.departure - leg.planned_departure, leg.report - leg.planned_departure + leg.usual_brief)
    if stated(leg.planned_departure) and leg.departure > leg.planned_departure
    and leg.planned_departure - leg.report < leg.usual_brief / 2 else 0:00
  duty.shown_delay: duty.max(leg.shown_delay if leg.report == duty.work_report else 0:00)

  # A notice at or after a report time finds the crew at work, even if it then goes home.
  duty.told_after_report: >
    stated(duty.delay_notice) and duty.report_delay > 0:00 and duty.delay_notice >= duty.planned_report
  duty.told_again_after_report: >
    stated(duty.second_notice) and duty.first_delayed_report < duty.work_report
    and duty.second_notice >= duty.first_delayed_report
  duty.told_later_after_report: stated(duty.kept_report) and duty.kept_report < duty.work_report
  duty.was_sent_home: duty.told_after_report or duty.told_again_after_report or duty.told_later_after_report
  duty.first_report: >
    min(duty.report, duty.planned_report) if duty.told_after_report
    else min(duty.report, duty.kept_report) if duty.told_later_after_report
    else min(duty.report, duty.first_delayed_report) if duty.told_again_after_report else duty.report
  # The time at work until the crew was last sent home, less any that is entered as a duty of its own.
  duty.first_work_start: >
    min(max(duty.first_report, previous(duty.release, duty.first_report)), duty.report)
    if duty.was_sent_home else duty.report
  duty.first_work_end: >
    min(max(duty.first_work_start, duty.late_notice if duty.told_later_after_report
    else duty.second_notice if duty.told_again_after_report else duty.delay_notice), duty.report)
    if duty.was_sent_home else duty.report
  # Some rules hold a crew on call while it waits for a report that was put off.
  duty.on_hold_since: duty.report

  # With no sign of earlier work, the crew is taken to have been free for two weeks.
  roster.latest_release: otherwise(history.free_since, roster.first(duty.start))
  roster.earliest_release: otherwise(history.last_release, roster.latest_release - 336:00)
  duty.rested_since: >
    previous(duty.release, duty.start) if duty.number > 1
    else min(duty.start, assume("the last release", roster.earliest_release < roster.latest_release,
    roster.earliest_release, roster.latest_release))
  duty.rested_until: min(duty.start, duty.first_report) if duty.was_sent_home else duty.start
  duty.time_rested: max(duty.rested_until - duty.rested_since, 0:00)
