# What the built-in words mean, for an editor to show. `period` stands for a day, a longer period or a run.
levels:
  leg: One flight, or one other activity of a roster.
  connection: The gap between two legs in a row.
  sit: A connection between two flights of a duty.
  duty: From report to release.
  rest: The gap between two duties.
  pairing: The duties of one trip.
  roster: All that one crew member does.
  day: A day on the rule's clock, which is the base's by default.
  week: Seven days, from Monday unless week_starts says otherwise.
  cycle: A roster period of fixed length, set by cycle_days and cycle_starts.
  month: A calendar month.
  quarter: Three months, counted from year_starts.
  year: Twelve months, from January unless year_starts says otherwise.

names:
  leg.id: The leg's id in its file.
  leg.kind: '"flight", or the kind of activity, such as "standby" or "ground".'
  leg.flight: The flight number.
  leg.fleet: The aircraft's type.
  leg.tail: The aircraft, or "" if it is not known.
  leg.carry: '"in" or "out" on a leg that carries a crew into or out of the planned period.'
  leg.origin: The airport where it begins.
  leg.destination: The airport where it ends.
  leg.departure: When it begins.
  leg.arrival: When it ends.
  leg.length: From departure to arrival.
  leg.block: Its length if it is a flight, and else 0:00.
  leg.is_flight: It is a flight, operated or not.
  leg.deadhead: The crew rides it as passengers.
  leg.operated: It is a flight, and no deadhead.
  leg.is_on_call: It is a standby or a reserve.
  leg.is_first: It is the first of its duty.
  leg.report: When the crew would report, if it began a duty.
  leg.release: When the crew would be released, if it ended a duty.
  leg.brief: From report to departure, if it began a duty.
  leg.usual_brief: "From report to departure as the section 'duties' has it, whatever the leg states."
  leg.debrief: From arrival to release, if it ended a duty.
  leg.day_off_ended: When the last time off before it ended.
  leg.day_off_begins: When the next time off after it begins.
  leg.airborne_delay: The time that was lost after take-off.
  leg.planned_departure: The departure that this crew member was given. By default, as flown.
  leg.planned_arrival: The arrival that this crew member was given. By default, as flown.
  leg.shown_delay: The delay of the report that this leg's planned times show.
  connection.length: From one leg's arrival to the next one's departure.
  connection.free_time: Its length less debrief and brief, which is the rest if a duty ended here.
  connection.airport: Where the leg before it ends.
  connection.same_tail: Both legs are on one aircraft. False if a tail is unknown.
  connection.tail_change: The legs are on different aircraft. False if a tail is unknown.
  sit.start: The arrival before it.
  sit.end: The departure after it.
  sit.length: From that arrival to that departure.
  sit.airport: Where the crew waits.
  sit.same_tail: Both flights are on one aircraft. False if a tail is unknown.
  sit.tail_change: The flights are on different aircraft. False if a tail is unknown.
  duty.start: When it begins, with any standby or reserve before the report.
  duty.report: When work begins.
  duty.release: When the crew is released.
  duty.length: From report to release.
  duty.on_blocks: The last operated arrival.
  duty.fdp: The flight duty period, from report to the last operated arrival.
  duty.origin: Where its first leg begins.
  duty.destination: Where its last leg ends.
  duty.legs: The number of its flights, deadheads included.
  duty.sectors: The number of flights that the crew operates.
  duty.deadheads: The number of its deadheads.
  duty.block: The block time of the flights that the crew operates.
  duty.deadhead_block: The block time of its deadheads.
  duty.is_first: It is the first of its pairing.
  duty.number: Its place in the roster, from 1.
  duty.standby: The standby before its report.
  duty.reserve: The reserve before its report.
  duty.has_work: It holds more than standby or reserve.
  duty.free_since: When the free time before it began.
  duty.free_time: The free time before it.
  duty.actual: It has been flown. Never true in planning.
  duty.discretion: Its legs state the commander's discretion.
  duty.has_discretion: It has been flown, and under the commander's discretion.
  duty.overrun: The airborne delay of the last sector, once it has been flown.
  duty.work_report: The report for work, after any airport standby.
  duty.planned_report: The first report that was set.
  duty.report_delay: How much later than planned the report for work is.
  duty.shown_delay: The delay of the report that its legs' planned times show.
  duty.call: The last call from standby or reserve. By default, duty.start.
  duty.first_call: The first call from standby or reserve.
  duty.on_call_end: When its standby or reserve ended.
  duty.delay_notice: When the crew was first told of a delay. By default, the planned report.
  duty.second_notice: When the crew was told of a second delay.
  duty.last_notice: When the crew was told of the last delay.
  duty.first_delayed_report: The report that the first notice had set, if a second followed.
  duty.second_delayed_report: The report that the second notice had set, if a third followed.
  duty.first_moved_report: The first report that one notice gave and a later one put off.
  duty.last_moved_report: The last report that one notice gave and a later one put off.
  duty.kept_report: The first moved report that was put off only at or after its own time.
  duty.late_notice: The last notice that came at or after the report that it put off.
  duty.told_after_report: The first notice came only at or after the planned report.
  duty.told_again_after_report: The second notice came only at or after the report that the first had set.
  duty.told_later_after_report: A later notice came only at or after the report that it put off.
  duty.was_sent_home: A notice came only at or after a report time.
  duty.first_report: The first report that took place.
  duty.first_work_start: When the time at work began, before the crew was sent home. By default, the report.
  duty.first_work_end: When the crew was last sent home. By default, the report.
  duty.on_hold_since: From when the wait for a delayed report is no rest. By default, the report.
  duty.rested_since: When the free time before it began, as far back as the history allows.
  duty.rested_until: When the free time before it ended.
  duty.time_rested: The free time before it, as far back as the history allows.
  rest.start: The release before it.
  rest.end: The start of the duty after it.
  rest.length: From that release to that start.
  rest.airport: Where the duty before it ends.
  rest.at_base: It is at the crew's base.
  rest.is_layover: It lies inside a pairing.
  pairing.report: Its first report.
  pairing.release: Its last release.
  pairing.length: The time away from base, from its first report to its last release.
  pairing.origin: Where its first leg begins.
  pairing.destination: Where its last leg ends.
  pairing.duties: The number of its duties.
  pairing.legs: The number of its flights, deadheads included.
  pairing.sectors: The number of flights that the crew operates.
  pairing.deadheads: The number of its deadheads.
  pairing.block: The block time of the flights that the crew operates.
  pairing.deadhead_block: The block time of its deadheads.
  pairing.carried_in: It began before the planned period.
  pairing.carried_out: It ends after the planned period.
  roster.start: When the time that the roster covers begins. A lone pairing has none.
  roster.end: When the time that the roster covers ends. A lone pairing has none.
  roster.time_off: Its time off in all. A lone pairing has none.
  roster.as_planned: True while a duty is being judged as it was planned.
  roster.earliest_release: The earliest that the last work before the roster can have ended.
  roster.latest_release: The latest that the last work before the roster can have ended.
  crew.base: The crew's home airport.
  crew.category: The crew category, such as "flight" or "cabin".
  crew.operator: The airline whose rules apply, or "".
  history.acclimatised_to: The airport to whose time the crew is acclimatised, if the roster says.
  history.away_since: Since when the crew has been away from that time zone, if the roster says.
  history.recovery_rest_end: When the last recovery rest ended, if the roster says.
  history.last_release: The earliest that the last work can have ended.
  history.free_since: The latest that the last work can have ended.
  history.last_duty: The last duty's length, as far as exact totals show it.
  history.last_duty_at_most: The most that the last duty's length can be.
  history.last_block: The flight time that exact totals show in the last duty.
  history.known_since: From when the totals of duty have no gap.
  day.weekday: 1 for Monday, to 7 for Sunday.
  day.is_weekend: It is a Saturday or a Sunday.
  day.is_off: It is marked off all day, or until 23:59.
  day.is_leave: Leave fills half of it or more.
  day.is_sick: Sickness fills half of it or more.
  day.is_absent: Leave and sickness fill half of it, or a kind that is an absence touches it.
  day.has_declared_absence: A kind that the ruleset declares as an absence touches it.
  day.has_duty: A duty, standby or reserve touches it.
  day.is_free: No duty, standby or reserve touches it.
  day.is_away: A layover touches it.
  day.is_blank: It is free, not away, and has nothing marked.
  month.number: 1 for January.
  quarter.number: 1 for the first of its year.
  year.number: The year in which it begins.
  period.start: Its first instant.
  period.end: Its end.
  period.date: Its first date.
  period.days: The number of its days.
  period.length: Its duration.
  period.is_whole: The roster covers all of it.
  period.block: The operated block time inside it.
  period.duty_time: The duty time inside it.
  period.days_off: The number of its days off.
  period.free_days: The number of its days that no duty touches.
  period.leave_days: The number of its days of leave.
  period.sick_days: The number of its days of sickness.
  period.absent_days: The number of its absent days.
  period.presence: The share of its days that are not absent, for prorating.

# A function that does not state its own usage has that first. One that begins with a dot follows a level.
functions:
  min: The least of the values.
  max: The greatest of the values.
  abs: The value without its sign.
  mod: What is left after dividing.
  round: To the nearest whole number or step. Halves round up.
  floor: Down to a whole number or step.
  ceil: Up to a whole number or step.
  hours: A duration as a number of hours.
  minutes: A duration as a number of minutes.
  allowed: Whether a table gave a value.
  given: Whether a roster or a table gave a value.
  otherwise: The value, or the default where it has none.
  clock: The local time of day. The airport may be "UTC".
  day: The local day, counted from 1970.
  weekday: 1 for Monday, to 7 for Sunday.
  date: The local date.
  local_time: The instant of a local date and time.
  year: The year of a date.
  month: The month of a date, with 1 for January.
  day_of_month: The day of a date in its month.
  add_months: The same day so many months on, or that month's last.
  anniversary: The same day in the other date's year, or that month's last.
  day_start: When the local day began. The step moves on by whole days.
  month_start: When the local month began. The step moves on by whole months.
  whole_days: The local days from midnight to midnight that lie between two instants.
  utc_offset: How far the airport's clock is ahead of UTC at that instant.
  zone_shift: The change of clock between two airports, the shorter way round. It is positive eastward.
  zone_difference: The size of the change of clock between two airports, the shorter way round.
  latitude: Degrees north.
  longitude: Degrees east.
  longitude_difference: Degrees between two airports, the shorter way round.
  distance: Kilometres along a great circle.
  overlap: The time spent inside a daily band of local time.
  touches: Whether any minute lies in a daily band of local time, both ends included.
  nights: How often at least so much of a daily band lies between two instants.
  previous: ["previous(value[, default])", "At a gap, the value on the leg or duty before it. Elsewhere, on the member before, or with 'where' the last on which a condition held."]
  next: ["next(value[, default])", "At a gap, the value on the leg or duty after it. Elsewhere, on the next member."]
  rolling: ["rolling(total, length)", The greatest total in any window of this length that ends during this member.]
  calendar_days: ["calendar_days(total, count, airport)", The total in so many local days that end with this member's.]
  calendar_months: ["calendar_months(total, count, airport)", The total in so many months that end with this member's.]
  calendar_years: ["calendar_years(total, count, airport)", The total in so many years that end with this member's.]
  streak: ["streak(condition[, before])", "How many members in a row, up to this one, meet the condition."]
  count_since: ["count_since(condition, event[, before])", How many members meet the condition since the last event.]
  sum_since: ["sum_since(value, event[, before])", The sum from the last member on which the event held up to this one.]
  latest: ["latest(value where condition, default)", "The value on the last member that meets the condition, this one included."]
  time_since: ["time_since(condition, default)", From the end of the last earlier member that meets the condition.]
  stated: [stated(attribute), Whether the input gives the value and the default is not used.]
  on_leg: [on_leg(attribute), A duty's attribute as one leg states it.]
  published: [published(value), "A value of a day, a period or the roster, on the roster as first published."]
  assume: ['assume("fact", is_missing, usual, other, …)', "The usual value. If the fact is missing and another value changes the verdict, the rule is undecided."]
  in_last_duty: ['in_last_duty("total")', What the history's exact totals give for its last duty under this name.]
  last_rest_possible: ["last_rest_possible(length[, nights, from, until, least])", The latest that such a rest can have ended before the last work in the history.]
  last_rest_proven: ["last_rest_proven(length[, nights, from, until, least])", The end of the last such rest that the history proves.]
  night_proven: ["night_proven(from, until, least)", The end of the last proven rest with such a night.]
  free_day_possible: ["free_day_possible(n, from, until, least)", When the nth last possible pair of such nights in a row began.]
  free_day_proven: ["free_day_proven(n, from, until, least)", When the nth last proven pair of such nights in a row began.]
  work_proven: ["work_proven(first, last, from, until, least)", How many exact duties touch the band since such a night was last possible.]
  fdps_proven: ["fdps_proven(first, last, from, until, least)", How many exact FDPs touch the band since such a night was last possible.]
  duties_proven: ["duties_proven(from, until, rest)", How many exact duties touch the band since the last recovery rest.]
  excesses_proven: ["excesses_proven(limit, window, rest)", "The totals that end a window provably over the limit, since such a rest was last possible."]
  month_rests_possible: ["month_rests_possible(days, long)", The most rests of so many local days in the first month's history.]
  month_rests_proven: ["month_rests_proven(days, long)", The fewest rests of so many local days in the first month's history.]
  .sum: [".sum(value[ where condition])", The sum over the members of a lower level.]
  .count: [".count(level[ where condition])", The number of members of a lower level.]
  .min: [".min(value[ where condition][, default])", The least among the members of a lower level.]
  .max: [".max(value[ where condition][, default])", The greatest among the members of a lower level.]
  .any: [.any(condition), Whether any member of a lower level meets the condition.]
  .all: [.all(condition), Whether every member of a lower level meets the condition.]
  .first: [.first(value), The value on the first member of a lower level.]
  .last: [.last(value), The value on the last member of a lower level.]
  .total: [".total(total[, from, until])", "A total, clipped at the period's edges. A day's may be cut to a band."]
  .time: ['.time("kind", …)', How long activities of these kinds touch it.]
  .has: ['.has("kind", …)', Whether an activity of these kinds touches it.]
  .duty_between: [".duty_between(from, until)", The duty time in the band that begins on this day.]
  .before: [.before(value), The value on the day before the run.]
  .after: [.after(value), The value on the day after the run.]
