schema: 1
name: far117
regulator: true
description: >
  14 CFR Part 117 for pilots, and 14 CFR 121.467 for cabin crew. It is the regulation alone, with no minimum sit, no
  return to base and no pay. It is approved by no authority. docs/far117.md maps each paragraph to its rule, and lists
  the unsettled points and what is left out.

parameters:
  # What the carrier sets.
  report_time: {value: "1:00", override: free, description: From report to the first departure.}
  release_time: {value: "0:15", override: free, description: From the last arrival to release.}
  duty_break:
    value: "9:00"
    override: free
    description: Where no report is stated, this much free time ends a duty. A whole day always does.
  outside_cruise:
    value: "0:30"
    override: free
    source: 117.17(c)
    description: At each end of a segment, the time in which nobody can rest. At least least_outside_cruise counts.
  least_outside_cruise: {value: "0:20", override: higher, source: 117.17(c), description: Taxiing and climb or descent.}
  break_travel:
    value: "0:30"
    override: free
    source: 117.15(b)
    description: Each way between gate and bed. At least least_break_travel counts.
  least_break_travel: {value: "0:10", override: higher, source: 117.15(b), description: No bed is at the gate.}
  break_accommodation:
    value: none
    choices: [none, basic, suitable]
    override: free
    description: What a break has, unless the leg before it says.
  plan_split_duty:
    value: false
    override: free
    description: Any long enough sit counts as a scheduled break, except in a duty that is actual.
  cabin_uses_part_117: {value: false, source: 121.467(c), description: The FAA has approved Part 117 for cabin crew.}

  # Stricter than the text, for carriers that read it so.
  notice_inside_wocl_too:
    value: false
    override: free
    source: 117.21(d)
    description: An FDP that begins inside the WOCL needs the notice too, and not only one that begins before it.
  cabin_deadhead_is_duty:
    value: false
    override: free
    source: 121.467(a) and (b)(12)
    description: Deadheads with no flight to work make a duty period, and are not merely no rest.

  # The regulation's own figures.
  theater: {value: 60, source: "117.3", description: Degrees of longitude.}
  max_block_3_pilots: {value: "13:00", override: lower, source: 117.11(a)(2)}
  max_block_4_pilots: {value: "17:00", override: lower, source: 117.11(a)(3)}
  unacclimated_deduction: {value: "0:30", override: higher, source: 117.13(b)(1) and 117.17(b)(1)}
  min_break: {value: "3:00", override: higher, source: 117.15(b)}
  max_fdp_and_break: {value: "14:00", override: lower, source: 117.15(f)}
  max_augmented_segments: {value: 3, override: lower, source: 117.17(d)}
  max_extension: {value: "2:00", override: lower, source: 117.19(a)(1)}
  max_rap: {value: "14:00", override: lower, source: 117.21(c)(1)}
  max_rap_and_fdp: {value: "16:00", override: lower, source: 117.21(c)(3)}
  min_wocl_notice: {value: "12:00", override: higher, source: 117.21(d)}
  max_block_672_hours: {value: "100:00", override: lower, source: 117.23(b)(1)}
  max_block_365_days: {value: "1000:00", override: lower, source: 117.23(b)(2)}
  max_fdp_168_hours: {value: "60:00", override: lower, source: 117.23(c)(1)}
  max_fdp_672_hours: {value: "190:00", override: lower, source: 117.23(c)(2)}
  min_weekly_rest: {value: "30:00", override: higher, source: 117.25(b)}
  min_rest_after_long_trip: {value: "56:00", override: higher, source: 117.25(d)}
  min_rest: {value: "10:00", override: higher, source: 117.25(e) and 121.467(b)(2)}
  max_nights: {value: 3, override: lower, source: "117.27"}
  max_nights_with_breaks: {value: 5, override: lower, source: "117.27"}
  min_rest_after_long_duty: {value: "12:00", override: higher, source: 121.467(b)(7)}

  # Unsettled points, each with the cautious reading.
  table_clock:
    value: both
    choices: [both, base, series]
    description: The base's clock if it is in the theater, the clock where the series of FDPs began, or the lower limit.
  theater_follows_each_fdp: {value: false, description: A theater is measured from each FDP's start.}
  table_a_local_when_unacclimated: {value: false, description: Table A is then read at local time.}
  delayed_report_takes_least: {value: true, description: After a delay the lower of the two rows applies.}
  delay_is_reserve: {value: true, description: The wait for a report that is put back with under 10 hours of notice.}
  diversions_count: {value: true, description: A diversion or return is a segment.}
  partly_augmented_uses_table_c: {value: false, description: One augmented segment puts the FDP under Table C.}
  awaiting_ends_at_release: {value: true, description: An FDP that awaits further flying runs to release.}
  whole_break_counts: {value: false, description: The part of a break outside 22:00 to 05:00 is credited too.}
  long_extension_is_shared: {value: true, description: One extension over 0:30 serves before and after takeoff.}
  rap_deduction: {value: true, description: The 0:30 for not being acclimated comes off RAP plus FDP too.}
  weekly_rest_at_report_too: {value: true, description: An FDP inside a RAP needs its 30 hours at report too.}
  hotel_travel: {value: "1:00", override: higher, description: Each way. The rest less this must leave 8 hours.}
  long_trip_from_base: {value: true, description: "The 60 degrees of 117.25(d) count from base too, however travelled."}
  transit_is_return: {value: true, description: A long trip ends on landing at base even if the duty goes on.}
  deadhead_from_report: {value: true, description: A deadhead runs from report to release and on through short stops.}
  deadhead_gap:
    value: "9:00"
    override: higher
    description: Work that ends less than this before a deadhead counts in its length, however low duty_break is.
  wocl_on_both_clocks: {value: true, description: The WOCL on either candidate clock counts.}
  night_off_ends_run: {value: false, description: Any night off ends a run of nights.}
  second_half_as_scheduled_too: {value: true, description: In-flight rest must suit the scheduled FDP too.}
  rest_in_one_segment: {value: true, description: The in-flight rest of both landing pilots must fit into one cruise.}
  calendar_day:
    value: both
    choices: [both, utc, base]
    description: The clock of a calendar day.
  cabin_rest_by_actual_too: {value: true, description: The longer of scheduled and actual duty sets the rest.}
  cabin_standby_is_duty: {value: true, description: Standby that leads to a flight is part of the duty period.}
  cabin_rest_before_flying: {value: true, description: Rest is due between other work or reserve and a duty period.}

# What a plan or roster may state. A duty's attribute can stand on any of its legs.
attributes:
  extra_pilots: {type: number, choices: [0, 1, 2, 3, 4], default: 0, description: Beyond the minimum crew.}
  rest_facility: {type: number, choices: [0, 1, 2, 3], default: 0, description: Its class or 0 for none.}
  split_duty: {type: truth, default: false, description: A scheduled break follows this leg.}
  accommodation: {type: text, choices: [none, basic, suitable], default: break_accommodation}
  scheduled_break: {type: duration, default: "0:00", description: The time in the accommodation as scheduled.}
  diversion: {type: truth, default: false, description: This leg was a diversion or a return.}
  awaiting_flying: {level: duty, type: truth, default: false, description: More flying was intended until release.}
  scheduled_report: {level: duty, type: instant, default: duty.report, description: The report before any delay.}
  scheduled_arrival:
    level: duty
    type: instant
    at: destination
    default: duty.latest_schedule
    description: Of the last segment. Unstated, it is the latest that a lawful schedule can have had.
  contact:
    level: duty
    type: instant
    default: duty.scheduled_report if duty.delayed else duty.long_call_end if duty.after_long_call else duty.free_since
    description: When the crew was told of this report, on long call or of a delay.
  hotel_travel:
    type: duration
    default: min(break_travel, hotel_travel) if leg.split_duty or plan_split_duty else hotel_travel
    description: To the hotel at this leg's destination.
  extra_attendants: {type: number, default: 0, description: Beyond the minimum crew.}
  international: {level: duty, type: truth, default: false, description: It leaves the 48 states and DC.}
  reduced_rest: {level: duty, type: truth, default: false, description: The cabin crew's rest before it was reduced.}
  earlier_nights: {level: crew, type: number, default: 0, description: FDPs in a row that touched the WOCL.}
  earlier_extensions: {level: crew, type: number, default: 0, description: Of over 0:30 since the last 30-hour rest.}
  left_base:
    level: crew
    type: instant
    default: min(roster.start, otherwise(history.away_since, roster.start))
    description: When the trip began, if the roster begins away from base.
  went_far:
    level: crew
    type: truth
    default: longitude_difference(otherwise(history.acclimatised_to, crew.base), crew.base) > theater
    description: That trip has already covered more than 60 degrees.

duties:
  break: connection.free_time >= min(duty_break, 24:00) and not previous(leg.split_duty)
  report: report_time
  release: release_time

tables:
  table_a:
    source: 117.11(a)(1) Table A
    description: Flight time for the minimum crew, by report time.
    rows: {00:00-04:59: "8:00", 05:00-19:59: "9:00", 20:00-23:59: "8:00"}
  table_b:
    source: 117.13(a) Table B
    description: The unaugmented FDP, by its start and segments.
    columns:       [up to 1, 2,  3,     4,     5,     6,     from 7]
    rows:
      00:00-03:59: [09:00, 09:00, 09:00, 09:00, 09:00, 09:00, 09:00]
      04:00-04:59: [10:00, 10:00, 10:00, 10:00, 09:00, 09:00, 09:00]
      05:00-05:59: [12:00, 12:00, 12:00, 12:00, 11:30, 11:00, 10:30]
      06:00-06:59: [13:00, 13:00, 12:00, 12:00, 11:30, 11:00, 10:30]
      07:00-11:59: [14:00, 14:00, 13:00, 13:00, 12:30, 12:00, 11:30]
      12:00-12:59: [13:00, 13:00, 13:00, 13:00, 12:30, 12:00, 11:30]
      13:00-16:59: [12:00, 12:00, 12:00, 12:00, 11:30, 11:00, 10:30]
      17:00-21:59: [12:00, 12:00, 11:00, 11:00, 10:00, 09:00, 09:00]
      22:00-22:59: [11:00, 11:00, 10:00, 10:00, 09:00, 09:00, 09:00]
      23:00-23:59: [10:00, 10:00, 10:00, 09:00, 09:00, 09:00, 09:00]
  table_c:
    source: 117.17(a) Table C
    description: The augmented FDP, by its start, and the facility's class with the number of pilots.
    columns:       [C1 3p, C1 4p, C2 3p, C2 4p, C3 3p, C3 4p]
    rows:
      00:00-05:59: [15:00, 17:00, 14:00, 15:30, 13:00, 13:30]
      06:00-06:59: [16:00, 18:30, 15:00, 16:30, 14:00, 14:30]
      07:00-12:59: [17:00, 19:00, 16:30, 18:00, 15:00, 15:30]
      13:00-16:59: [16:00, 18:30, 15:00, 16:30, 14:00, 14:30]
      17:00-23:59: [15:00, 17:00, 14:00, 15:30, 13:00, 13:30]
  cabin_duty:
    source: 121.467(b)(1) and (4) to (6)
    description: The scheduled duty period, by attendants beyond the minimum. The last row needs an international flight.
    rows: {under 1: "14:00", 1: "16:00", 2: "18:00", from 3: "20:00"}

define:
  part_117: crew.category != "cabin" or cabin_uses_part_117
  in_roster: given(roster.start)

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

  # Acclimation, 117.3. The anchor is the station where the crew last became acclimated.
  duty.last_anchor: previous(duty.anchor, otherwise(history.acclimatised_to, crew.base))
  duty.in_new_theater: longitude_difference(duty.origin, duty.last_anchor) > theater
  duty.reach: duty.max(longitude_difference(leg.destination, duty.origin))
  duty.stayed: >
    previous(duty.settling, false)
    and longitude_difference(duty.origin, previous(duty.first_stop, duty.origin)) <= theater
  duty.first_stop: previous(duty.first_stop, duty.origin) if duty.stayed else duty.origin
  duty.entered: previous(duty.entered, duty.start) if duty.stayed else duty.free_since
  duty.acclimates: duty.free_time >= 36:00 or (duty.in_new_theater and duty.start - duty.entered >= 72:00)
  duty.acclimated: not duty.in_new_theater or duty.acclimates
  duty.settling: not duty.acclimated and duty.reach <= theater
  duty.anchor: duty.origin if duty.acclimates or (theater_follows_each_fdp and duty.acclimated) else duty.last_anchor
  duty.after_weekly_rest: duty.rested >= min_weekly_rest
  duty.series_began: >
    duty.origin
    if duty.acclimated and (duty.number == 1 and not duty.leaves_base or duty.free_time >= 30:00 or duty.in_new_theater)
    else previous(duty.series_began, otherwise(history.acclimatised_to, crew.base))
  # A history says when the crew left its theater, and not when it entered this one.
  duty.may_be_acclimated: >
    in_roster and not duty.acclimated and duty.entered <= otherwise(roster.start, duty.start)
    and duty.start - otherwise(history.away_since, duty.start) >= 72:00

  # The two clocks that the tables may be read on, each at the scheduled and the actual report.
  duty.clock: >
    crew.base if table_clock != "series" and longitude_difference(crew.base, duty.anchor) <= theater
    else duty.series_began
  duty.other_clock: >
    duty.origin if duty.may_be_acclimated else duty.series_began if table_clock == "both" else duty.clock
  duty.first_report: duty.scheduled_report if delayed_report_takes_least else duty.fdp_start
  duty.time_1: clock(duty.fdp_start, duty.clock)
  duty.time_2: clock(duty.fdp_start, duty.other_clock)
  duty.time_3: clock(duty.first_report, duty.clock)
  duty.time_4: clock(duty.first_report, duty.other_clock)

  # The FDP, 117.3. Airport standby is FDP throughout, 117.21(b).
  duty.is_fdp: duty.sectors > 0 or duty.any(leg.kind == "airport_standby") or (duty.awaiting_flying and duty.has_work)
  duty.segments: duty.sectors - (0 if diversions_count else duty.count(leg where leg.operated and leg.diversion))
  duty.fdp_end: >
    duty.release if duty.awaiting_flying and awaiting_ends_at_release
    else duty.max(leg.arrival where leg.operated or leg.kind == "airport_standby", duty.report)
  duty.schedule_is_possible: duty.scheduled_arrival > min(duty.scheduled_report, duty.report)
  duty.lateness: duty.on_blocks - (duty.scheduled_arrival if duty.schedule_is_possible else duty.latest_schedule)
  duty.scheduled_end: duty.fdp_end - (duty.lateness if duty.actual else 0:00)

  # Augmented crews, 117.17. Attendants need no facility, but one more of them for each extra pilot, 121.467(c)(1).
  leg.relief: min(leg.extra_pilots, leg.extra_attendants) if crew.category == "cabin" else leg.extra_pilots
  leg.augmented: leg.operated and leg.relief >= 1 and (leg.rest_facility >= 1 or crew.category == "cabin")
  duty.augmented: >
    duty.any(leg.augmented) and (partly_augmented_uses_table_c or duty.all(leg.augmented or not leg.operated))
  duty.four_pilots: duty.min(leg.relief where leg.augmented, 0) >= 2
  duty.facility: duty.max((leg.rest_facility if leg.rest_facility >= 1 else 3) where leg.augmented, 3)
  duty.crewing: >
    ("C1 4p" if duty.four_pilots else "C1 3p") if duty.facility == 1
    else ("C2 4p" if duty.four_pilots else "C2 3p") if duty.facility == 2
    else ("C3 4p" if duty.four_pilots else "C3 3p")
  leg.cruise_start: leg.departure + max(outside_cruise, least_outside_cruise)
  leg.cruise_end: leg.arrival - max(outside_cruise, least_outside_cruise)
  leg.cruise: leg.cruise_end - leg.cruise_start
  duty.cruise: >
    duty.max(leg.cruise where leg.augmented, 0:00) if rest_in_one_segment
    else duty.sum(leg.cruise where leg.augmented and leg.cruise >= 1:30)
  duty.both_can_rest: duty.cruise >= (2:00 if duty.four_pilots else 2:00 + 1:30)
  duty.middle: duty.fdp_start + (duty.fdp_end - duty.fdp_start) / 2
  duty.halfway: duty.middle + (max(duty.scheduled_end - duty.fdp_end, 0:00) / 2 if second_half_as_scheduled_too else 0:00)
  duty.late_cruise: duty.max(leg.cruise_end - max(leg.cruise_start, duty.halfway) where leg.augmented, 0:00)
  duty.meets_table_c: >
    duty.both_can_rest and duty.segments <= max_augmented_segments
    and duty.any(leg.augmented and leg.cruise_end - max(leg.cruise_start, duty.middle) >= 2:00)

  # Breaks in suitable accommodation, 117.15 and 117.27.
  sit.travel: max(break_travel, least_break_travel, previous(leg.hotel_travel))
  sit.in_bed: sit.length - 2 * sit.travel
  sit.at_night: overlap(sit.start + sit.travel, sit.end - sit.travel, 22:00, 05:00, sit.airport)
  sit.marked: previous(leg.split_duty or plan_split_duty and leg.scheduled_break > 0:00)
  sit.is_break: >
    (sit.marked or plan_split_duty and not duty.actual)
    and previous(leg.accommodation) == "suitable"
    and sit.end < duty.on_blocks and sit.start >= duty.min(leg.arrival where leg.operated, duty.release)
    and sit.in_bed >= previous(leg.scheduled_break)
  sit.credit: >
    min(sit.in_bed if whole_break_counts and sit.at_night > 0:00 else sit.at_night,
    previous(leg.scheduled_break) if previous(leg.scheduled_break) > 0:00 else sit.in_bed)
  duty.longest_break: duty.max(sit.credit where sit.is_break, 0:00)
  duty.split_credit: >
    duty.longest_break
    if duty.longest_break >= min_break and not duty.augmented and duty.fdp_end - duty.fdp_start <= max_fdp_and_break
    else 0:00
  duty.break_start: >
    duty.max(sit.start + sit.travel where sit.is_break and sit.credit == duty.split_credit, duty.fdp_end)
    if duty.split_credit > 0:00 else duty.fdp_end
  duty.fdp_time: max(duty.fdp_end - duty.fdp_start - duty.split_credit, 0:00)

  # The limits of 117.11, 117.13, 117.17 and 117.21(c).
  duty.deduction: 0:00 if duty.acclimated else unacclimated_deduction
  duty.table_a: >
    table_a[clock(duty.report, duty.origin)] if table_a_local_when_unacclimated and not duty.acclimated
    else min(table_a[duty.time_1], table_a[duty.time_2], table_a[duty.time_3], table_a[duty.time_4])
  duty.table_b: >
    min(table_b[duty.time_1, duty.segments], table_b[duty.time_2, duty.segments],
    table_b[duty.time_3, duty.segments], table_b[duty.time_4, duty.segments])
  duty.table_c: >
    otherwise(min(table_c[duty.time_1, duty.crewing], table_c[duty.time_2, duty.crewing],
    table_c[duty.time_3, duty.crewing], table_c[duty.time_4, duty.crewing]), 0:00)
  duty.has_rap: duty.standby > 0:00 or duty.waits
  duty.rap_and_fdp: duty.fdp_end - duty.rap_start
  duty.rap_addition: 4:00 - (duty.deduction if rap_deduction else 0:00)
  duty.over_table_b: >
    max(duty.fdp_time - duty.table_b + duty.deduction,
    duty.rap_and_fdp - min(duty.table_b + duty.rap_addition, max_rap_and_fdp) if duty.has_rap else 0:00)
  # Extra pilots who cannot meet 117.17(c) and (d) may still fly what the minimum crew may.
  duty.on_table_c: >
    duty.augmented
    and (duty.meets_table_c or duty.over_table_b > duty.allowance or duty.block > duty.table_a + duty.overrun)
  duty.uses_augmentation: duty.on_table_c and (duty.over_table_b > 0:00 or duty.block > duty.table_a)
  duty.max_block: >
    duty.table_a if not duty.on_table_c else max_block_4_pilots if duty.four_pilots else max_block_3_pilots
  duty.table_fdp: duty.table_c if duty.on_table_c else duty.table_b
  duty.planned_fdp: duty.table_fdp - duty.deduction
  duty.table_with_rap: duty.table_fdp + duty.rap_addition
  duty.planned_with_rap: duty.table_with_rap if duty.on_table_c else min(duty.table_with_rap, max_rap_and_fdp)

  # What the schedule of an actual duty may have been, 117.13(a) and 117.17(a).
  duty.scheduled_time_1: clock(duty.scheduled_report, duty.clock)
  duty.scheduled_time_2: clock(duty.scheduled_report, duty.other_clock)
  duty.scheduled_segments: duty.count(leg where leg.operated and not leg.diversion)
  duty.scheduled_table: >
    otherwise(min(table_c[duty.scheduled_time_1, duty.crewing], table_c[duty.scheduled_time_2, duty.crewing]), 0:00)
    if duty.on_table_c else
    min(table_b[duty.scheduled_time_1, duty.scheduled_segments], table_b[duty.scheduled_time_2, duty.scheduled_segments])
  duty.max_scheduled: >
    min(duty.scheduled_table - duty.deduction + duty.split_credit,
    max(duty.start + duty.planned_with_rap - duty.scheduled_report, 0:01) if duty.standby > 0:00 else 24:00)
  duty.latest_schedule: >
    min(duty.on_blocks - duty.overrun, duty.scheduled_report + duty.max_scheduled if part_117 else duty.on_blocks)
    if duty.actual else duty.on_blocks

  # Extensions, 117.19. One after takeoff lasts only until the landing.
  duty.landing_allowance: duty.overrun if duty.fdp_end == duty.on_blocks else 0:00
  duty.allowance: (max_extension if duty.has_discretion and duty.sectors > 0 else 0:00) + duty.landing_allowance
  duty.extension: >
    0:00 if not (duty.is_fdp and duty.allowance > 0:00)
    else max(duty.fdp_time - duty.planned_fdp, duty.rap_and_fdp - duty.planned_with_rap if duty.has_rap else 0:00)
  duty.long_extension: duty.extension > 0:30
  duty.extended_aloft: not long_extension_is_shared and duty.extension - duty.overrun <= 0:30
  duty.long_extensions: >
    (0 if duty.after_weekly_rest else previous(duty.long_extensions, crew.earlier_extensions))
    + (1 if duty.long_extension and not duty.extended_aloft else 0)
  duty.long_extensions_aloft: >
    (0 if duty.after_weekly_rest else previous(duty.long_extensions_aloft, crew.earlier_extensions))
    + (1 if duty.long_extension and duty.extended_aloft else 0)
  leg.block_365_days: >
    max(calendar_days(flight_time, 365, one_calendar), calendar_days(flight_time, 365, other_calendar))
  duty.passes_flight_time: >
    duty.block > duty.max_block or duty.any(leg.operated
    and (rolling(flight_time, 672:00) > max_block_672_hours or leg.block_365_days > max_block_365_days))
  duty.passes_fdp_totals: >
    rolling(fdp_time, 168:00) > max_fdp_168_hours or rolling(fdp_time, 672:00) > max_fdp_672_hours

  # Long-call reserve, 117.21(d). The next FDP or short call is its assignment, whatever other work comes first.
  duty.on_call: duty.first(leg.is_on_call)
  duty.after_long_call: in_roster and (duty.reserve > 0:00 or previous(duty.awaits_call, false) and not duty.on_call)
  duty.awaits_call: duty.after_long_call and not duty.is_fdp
  duty.states_call: >
    stated(duty.contact) and duty.scheduled_report == duty.report
    and (duty.after_long_call or duty.first(leg.kind not in ["standby", "airport_standby"]))
  duty.long_call_end: duty.first(leg.arrival) if duty.reserve > 0:00 else previous(duty.long_call_end, duty.start)
  duty.called: min(duty.contact, duty.long_call_end) if duty.delayed else duty.contact
  duty.runs_into_wocl: >
    touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.clock)
    and not touches(duty.night_from, duty.night_from, 02:00, 05:59, duty.clock)
    or wocl_on_both_clocks and touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.other_clock)
    and not touches(duty.night_from, duty.night_from, 02:00, 05:59, duty.other_clock)

  # Rest, 117.25(b) and (e). Away from base, a far hotel stays far until the crew flies on.
  duty.weekly_rest_end: >
    duty.start - duty.rest_lost if duty.after_weekly_rest
    else previous(duty.weekly_rest_end, otherwise(history.recovery_rest_end, duty.start))
  duty.hotel_away: >
    max(duty.max(leg.hotel_travel where leg.destination == duty.destination, 0:00),
    previous(duty.hotel_away, 0:00) if duty.legs == 0 and not duty.leaves_base else 0:00)
  duty.sleep_rest: >
    max(min_rest, 8:00 + 2 * max(duty.hotel_away if in_roster else duty.last(leg.hotel_travel), hotel_travel))

  # Deadheads after the FDP or without one, 117.25(g). The rest stays due until it is had.
  duty.last_deadhead: duty.max(leg.release where leg.deadhead, duty.start) if in_roster else duty.release
  duty.ends_in_deadhead: >
    duty.any(leg.deadhead and leg.arrival > duty.on_blocks) if in_roster else duty.last(leg.deadhead)
  duty.travels_on: >
    not duty.is_fdp and (duty.free_time < min_rest if previous(duty.in_transit, false)
    else duty.free_time < deadhead_gap and not duty.on_call and previous(duty.has_work, false))
  duty.in_transit: duty.ends_in_deadhead or duty.travels_on and previous(duty.in_transit, false)
  duty.journey_start: previous(duty.journey_start, duty.fdp_start) if duty.travels_on else duty.fdp_start
  duty.deadhead_time: duty.last_deadhead - duty.journey_start if deadhead_from_report else duty.deadhead_block
  duty.long_deadhead: >
    duty.ends_in_deadhead and duty.deadhead_time + duty.deduction
    > (min(table_b[duty.time_1, 1], table_b[duty.time_2, 1]) if not deadhead_from_report
    else min(duty.table_b, previous(duty.table_b, duty.table_b)) if duty.travels_on else duty.table_b)
  duty.deadhead_rest: >
    max(duty.deadhead_time if duty.long_deadhead else 0:00, 0:00 if duty.is_fdp
    else previous(duty.deadhead_rest, 0:00) if duty.free_time < previous(duty.deadhead_rest, 0:00) else 0:00)

  # Long trips, 117.25(d). Two stops lie over 60 degrees apart only if one is that far from the farthest before it.
  duty.leaves_base: duty.origin == crew.base
  duty.trip_start: >
    duty.report if duty.leaves_base else previous(duty.trip_start, otherwise(crew.left_base, duty.report))
  duty.travel_begins: duty.leaves_base or not long_trip_from_base and previous(duty.legs > 0 and not duty.is_fdp, true)
  duty.travel_from: >
    crew.base if long_trip_from_base else duty.origin if duty.travel_begins else previous(duty.travel_from, duty.origin)
  duty.farthest: >
    duty.origin if duty.travel_begins or longitude_difference(duty.origin, duty.travel_from)
    > longitude_difference(previous(duty.farthest, duty.origin), duty.travel_from)
    else previous(duty.farthest, duty.origin)
  duty.goes_far: >
    (long_trip_from_base or duty.is_fdp) and (duty.reach > theater
    or longitude_difference(duty.origin, duty.travel_from) > theater
    or duty.max(max(longitude_difference(leg.destination, duty.travel_from),
    longitude_difference(leg.destination, duty.farthest))) > theater)
  duty.came_far: not duty.leaves_base and previous(duty.trip_went_far, crew.went_far)
  duty.first_far: >
    duty.min(leg.departure where max(longitude_difference(leg.origin, crew.base),
    longitude_difference(leg.origin, duty.farthest), longitude_difference(leg.origin, duty.origin)) > theater, duty.release)
  duty.trip_went_far: duty.goes_far or duty.came_far
  duty.ends_long_trip: duty.release - duty.trip_start > 168:00 and duty.trip_went_far
  rest.after_long_trip: rest.at_base and previous(duty.ends_long_trip)
  rest.free: rest.length - next(duty.rest_lost)
  rest.long_enough: >
    rest.free >= min_rest_after_long_trip
    and day(rest.start + rest.free, crew.base) - (0 if clock(rest.start + rest.free, crew.base) >= 07:00 else 1)
    - day(rest.start, crew.base) + (1 if clock(rest.start, crew.base) <= 01:00 else 0) >= 3
  # Where no flight touches the base, an airport beside it is taken for home, as JFK is for a crew of LGA.
  base_untouched: >
    in_roster and not roster.any(leg.is_flight and (leg.origin == crew.base or leg.destination == crew.base))
  duty.beside_base: longitude_difference(duty.origin, crew.base) < 1
  duty.left_area: duty.report if duty.beside_base else previous(duty.left_area, duty.trip_start)
  duty.far_from_area: duty.goes_far or not duty.beside_base and previous(duty.far_from_area, crew.went_far)
  rest.after_trip_beside_base: >
    base_untouched and next(duty.beside_base) and previous(duty.far_from_area and duty.release - duty.left_area > 168:00)

  # Consecutive nights, 117.27, as scheduled. The WOCL is 02:00 to 05:59.
  duty.night_from: min(duty.scheduled_report, duty.report) if duty.actual else duty.fdp_start
  duty.night: >
    duty.is_fdp and (touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.clock)
    or wocl_on_both_clocks and duty.other_clock != duty.clock
    and touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.other_clock))
  duty.run_ended: >
    duty.after_weekly_rest or (duty.is_fdp and not duty.night)
    or (night_off_ends_run and nights(duty.free_since, duty.start, 01:00, 07:00, duty.clock, 6:00) >= 1)
  duty.nights: (0 if duty.run_ended else previous(duty.nights, crew.earlier_nights)) + (1 if duty.night else 0)
  duty.nights_had_breaks: >
    (duty.run_ended or previous(duty.nights_had_breaks, crew.earlier_nights == 0))
    and (not duty.night or duty.longest_break >= 2:00)

  # Flight attendants, 121.467. A duty period runs to release.
  duty.has_flights: duty.legs > 0
  duty.is_period: duty.has_flights if cabin_deadhead_is_duty else duty.sectors > 0
  duty.period_start: duty.start if cabin_standby_is_duty and duty.standby > 0:00 else duty.fdp_start
  duty.period: duty.release - duty.period_start
  # 121.467(b)(14) excuses late flights only, so not work on the ground after them. A schedule too short for the work
  # itself was of only some of it.
  duty.ends_on_ground: not duty.last(leg.is_flight)
  duty.least_schedule: >
    duty.sum(leg.length - leg.airborne_delay where not leg.is_on_call and not leg.diversion)
    if duty.count(leg where not leg.is_on_call) > 1 else 0:00
  duty.scheduled_period: >
    max(duty.release - (min(duty.lateness, 0:00) if duty.ends_on_ground else duty.lateness)
    - min(duty.period_start, duty.scheduled_report), duty.least_schedule)
    if duty.actual else duty.period
  duty.max_period: >
    otherwise(cabin_duty[min(duty.min(leg.extra_attendants where leg.operated, 0), 3 if duty.international else 2)], 0:00)
  duty.long_period: >
    duty.is_period and (duty.scheduled_period > 14:00 or (cabin_rest_by_actual_too and duty.period > 14:00))
  duty.after_reduced_rest: >
    duty.reduced_rest and previous(duty.long_period, true) and duty.rested < min_rest_after_long_duty
  duty.day_off_end: >
    duty.start - duty.rest_lost if duty.rested >= 24:00
    else previous(duty.day_off_end, otherwise(history.recovery_rest_end, duty.start))
  one_calendar: '"UTC" if calendar_day == "utc" else crew.base'
  other_calendar: crew.base if calendar_day == "base" else "UTC"

totals:
  flight_time: {level: leg, history: block, add: [{from: leg.departure, to: leg.arrival, when: leg.operated}]}
  fdp_time:
    level: duty
    history: fdp
    add:
      - {from: duty.fdp_start, to: duty.break_start, when: duty.is_fdp}
      - {from: duty.break_start + duty.split_credit, to: duty.fdp_end, when: duty.is_fdp}

rules:
  possible_delay:
    level: leg
    source: 117.19(b)
    severity: input
    when: leg.is_flight and leg.airborne_delay > 0:00
    require: leg.airborne_delay < leg.block
    message: >
      an airborne_delay of {actual} does not fit into a flight of {limit}; give the actual arrival, and only the delay
      that arose after takeoff
  possible_schedule:
    level: duty
    source: 117.13(a) and 121.467(b)(14)
    severity: warning
    when: duty.actual and duty.sectors > 0
    require: duty.schedule_is_possible
    message: >
      The scheduled_arrival, {duty.scheduled_arrival}, is not after the report, so it earns nothing (check its date, or
      state 'scheduled_report')
  possible_attendants:
    level: leg
    source: 121.467(b)(4) to (6)
    severity: input
    when: crew.category == "cabin"
    require: leg.extra_attendants >= 0 and leg.extra_attendants == floor(leg.extra_attendants)
    message: extra_attendants cannot be {leg.extra_attendants}; give a whole number, 0 or more
  possible_counts:
    level: duty
    source: 117.19(a)(2) and 117.27
    severity: input
    when: part_117 and in_roster
    require: min(crew.earlier_nights, crew.earlier_extensions) >= 0
    message: the crew's earlier_nights and earlier_extensions cannot be {actual}; give 0 or more

  max_flight_time:
    level: duty
    source: 117.11(a)(1)
    source_when:
      117.11(a)(3): duty.on_table_c and duty.four_pilots
      117.11(a)(2): duty.on_table_c
    when: part_117 and duty.sectors > 0
    require: duty.block <= duty.overrun + duty.max_block
    message: Flight time of {actual} exceeds {limit} (report {duty.time_1})
  max_daily_fdp:
    level: duty
    source: 117.13(a)
    source_when:
      117.19(a): duty.has_discretion
      117.19(b): duty.landing_allowance > 0:00
      117.17(b): duty.on_table_c and not duty.acclimated
      117.17(a): duty.on_table_c
      "117.15": duty.split_credit > 0:00
      117.13(b): not duty.acclimated
    when: part_117 and duty.is_fdp
    require: duty.fdp_time <= duty.planned_fdp + duty.allowance
    message: FDP {actual} exceeds {limit} (report {duty.time_1} at {duty.clock}, {duty.segments} segment{s})
  scheduled_fdp:
    level: duty
    source: 117.13(a)
    source_when:
      117.21(c): duty.max_scheduled < duty.scheduled_table - duty.deduction
      117.17(a): duty.on_table_c
    description: An extension is for what nobody foresaw, so the schedule itself must keep the limit.
    when: part_117 and duty.actual and duty.sectors > 0
    require: duty.scheduled_arrival - duty.scheduled_report <= duty.max_scheduled
    message: The FDP was scheduled for {actual}, which exceeds {limit}, and only an unforeseen delay may extend it
  inflight_rest:
    level: duty
    source: 117.17(c)
    when: part_117 and duty.uses_augmentation
    require: duty.late_cruise >= 2:00 and duty.both_can_rest
    message: >
      The landing pilots cannot both rest: the cruise for it is {duty.cruise}, and {duty.late_cruise} lies in the
      second half of the FDP
  augmented_segments:
    level: duty
    source: 117.17(d)
    when: part_117 and duty.uses_augmentation
    require: duty.segments <= max_augmented_segments
    message: "{actual} segments in an augmented FDP exceed {limit}"
  long_extensions:
    level: duty
    source: 117.19(a)(2)
    source_when:
      117.19(b)(2): duty.extension - duty.overrun <= 0:30
    when: part_117 and duty.long_extension
    require: max(duty.long_extensions, duty.long_extensions_aloft) <= 1
    message: There are {actual} extensions of over 0:30 with no 30-hour rest between
  extension_report:
    level: duty
    source: 117.19(a)(4)
    source_when:
      117.11(c): duty.overrun > 0:00 and duty.passes_flight_time
      117.19(b)(4): duty.overrun > 0:00
    severity: warning
    when: part_117 and duty.allowance + duty.overrun > 0:00
    require: not (duty.long_extension or duty.overrun > 0:00 and (duty.passes_flight_time or duty.passes_fdp_totals))
    message: An extension of over 0:30, or a limit passed after takeoff, must be reported to the FAA in 10 days

  max_rap:
    level: duty
    source: 117.21(c)(1)
    when: part_117 and duty.standby > 0:00
    require: duty.first(leg.length) <= max_rap
    message: Reserve availability period of {actual} exceeds {limit}
  max_rap_and_fdp:
    level: duty
    source: 117.21(c)(3)
    source_when:
      117.21(c)(4): duty.on_table_c
    when: part_117 and duty.has_rap and duty.is_fdp
    require: duty.rap_and_fdp <= duty.planned_with_rap + duty.allowance
    message: >
      Reserve and FDP of {actual} together exceed
      {limit}{" (a delay is reserve unless 'contact' shows a full rest of notice)" if duty.waits else ""}
  wocl_notice:
    level: duty
    source: 117.21(d)
    when: >
      part_117 and (duty.after_long_call or duty.states_call) and duty.night
      and (notice_inside_wocl_too or duty.runs_into_wocl)
    require: duty.report - duty.called >= min_wocl_notice
    message: Notice of {actual} for an FDP in the WOCL is under {limit} (state the call as 'contact')
  rest_after_long_call:
    level: duty
    source: 117.25(e)
    source_when:
      121.467(b)(10): not part_117
    description: Long call gives its notice before the rest begins, 117.3. A rest between two duties is min_rest's.
    when: >
      duty.is_fdp and (duty.reserve > 0:00 or duty.states_call) if part_117
      else cabin_rest_before_flying and duty.reserve > 0:00 and duty.is_period
    require: >
      duty.fdp_start - max(duty.long_call_end if duty.reserve > 0:00 else duty.called,
      duty.called if part_117 else duty.long_call_end)
      >= (max(min_rest, 8:00 + 2 * hotel_travel) if part_117 else min_rest)
    message: Rest of {actual} after long-call reserve and its notice is under {limit}

  block_672_hours:
    level: leg
    source: 117.23(b)(1)
    when: part_117 and leg.operated
    require: rolling(flight_time, 672:00) <= max_block_672_hours + (duty.overrun if leg.arrival == duty.on_blocks else 0:00)
    message: Flight time of {actual} in 672 hours exceeds {limit}
  block_365_days:
    level: leg
    source: 117.23(b)(2)
    when: part_117 and leg.operated
    require: leg.block_365_days <= max_block_365_days + (duty.overrun if leg.arrival == duty.on_blocks else 0:00)
    message: Flight time of {actual} in 365 days exceeds {limit}
  fdp_168_hours:
    level: duty
    source: 117.23(c)(1)
    when: part_117 and duty.is_fdp
    require: rolling(fdp_time, 168:00) <= max_fdp_168_hours + duty.landing_allowance
    message: FDP time of {actual} in 168 hours exceeds {limit}
  fdp_672_hours:
    level: duty
    source: 117.23(c)(2)
    when: part_117 and duty.is_fdp
    require: rolling(fdp_time, 672:00) <= max_fdp_672_hours + duty.landing_allowance
    message: FDP time of {actual} in 672 hours exceeds {limit}

  weekly_rest:
    level: duty
    source: 117.25(b)
    when: part_117 and (duty.is_fdp or duty.on_call)
    require: >
      (duty.fdp_start if duty.is_fdp and weekly_rest_at_report_too else duty.rap_start) - duty.weekly_rest_end
      <= 168:00 - min_weekly_rest
    message: The last 168 hours hold no {min_weekly_rest} free of duty, since the last such rest ended {actual} ago
  rest_after_long_trip:
    level: rest
    source: 117.25(d)
    when: part_117 and (rest.after_long_trip or rest.after_trip_beside_base)
    require: rest.long_enough
    message: Rest of {rest.free} after a long trip abroad needs {min_rest_after_long_trip} and three nights
  work_after_long_trip:
    level: leg
    source: 117.25(a) and (d)
    when: >
      part_117 and transit_is_return and duty.ends_long_trip and leg.origin == crew.base and not duty.leaves_base
      and (duty.came_far or duty.first_far <= leg.departure)
    require: leg.departure - duty.trip_start <= 168:00
    message: The duty goes on at base after {actual} on a trip abroad, and {min_rest_after_long_trip} of rest come first
  trip_carried_in:
    level: rest
    source: 117.25(d)
    severity: warning
    when: >
      part_117 and in_roster and rest.at_base
      and not stated(crew.left_base) and not given(history.away_since) and not rest.after_long_trip
      and previous(duty.trip_went_far and duty.trip_start == otherwise(roster.start, duty.trip_start))
      and roster.first(leg.origin) != crew.base
    require: rest.long_enough
    message: >
      The trip abroad began before the roster. If it took over 168 hours, this rest of {rest.free} is too short (state
      its start as the crew's 'left_base')
  min_rest:
    level: rest
    source: 117.25(e)
    source_when:
      117.21(c)(2): previous(duty.standby > 0:00) and next(duty.standby > 0:00)
      117.21(e): previous(duty.reserve > 0:00 and not duty.has_work) and next(duty.standby > 0:00)
    description: Long-call reserve may run on from one day into the next.
    when: >
      part_117 and (next(duty.is_fdp or duty.standby > 0:00)
      or next(duty.reserve > 0:00) and previous(duty.has_work or duty.standby > 0:00))
    require: rest.free >= previous(duty.sleep_rest)
    message: Rest of {actual} at {rest.airport} is under {limit}
  rest_after_history:
    level: duty
    source: 117.25(e)
    source_when: {121.467(b)(2): not part_117}
    description: The rest before the first duty, as far as the earlier totals show it.
    when: >
      duty.number == 1 and given(history.last_release)
      and (duty.is_fdp or duty.standby > 0:00 if part_117 else cabin_rest_before_flying and duty.is_period)
    require: duty.start - history.last_release >= min_rest
    message: The earlier totals leave a rest of {actual} at most, which is under {limit}
  rest_after_deadhead:
    level: rest
    source: 117.25(g)
    when: part_117 and next(duty.is_fdp)
    require: rest.free >= previous(duty.deadhead_rest)
    message: Rest of {actual} is under the {limit} of deadheading before it
  consecutive_nights:
    level: duty
    source: "117.27"
    when: part_117 and duty.night
    require: duty.nights <= (max_nights_with_breaks if duty.nights_had_breaks else max_nights)
    message: "{actual} FDPs in a row touch the WOCL, and {limit} may"

  cabin_duty:
    level: duty
    source: 121.467(b)(1)
    source_when:
      121.467(b)(4) to (6): duty.max_period > 14:00
    when: not part_117 and duty.is_period
    require: duty.scheduled_period <= duty.max_period
    message: Scheduled duty of {actual} exceeds {limit}
  cabin_overrun:
    level: duty
    source: 121.467(b)(14)
    severity: warning
    when: not part_117 and duty.is_period and duty.actual
    require: duty.period <= duty.max_period
    message: Duty ran to {actual}, past {limit}. That is no breach only if the cause was beyond the carrier's control
  cabin_rest:
    level: rest
    source: 121.467(b)(2)
    source_when:
      121.467(b)(8): next(duty.after_reduced_rest) or previous(duty.after_reduced_rest)
      121.467(b)(7): previous(duty.long_period)
      121.467(b)(10): not previous(duty.is_period)
    description: No duty of any kind may come first, and reserve is never rest.
    when: >
      not part_117
      and (previous(duty.is_period or duty.after_reduced_rest) or cabin_rest_before_flying and next(duty.is_period))
    require: >
      rest.free >= max(min_rest, 14:00 if previous(duty.after_reduced_rest) else 0:00,
      min_rest_after_long_duty if previous(duty.long_period) and not next(duty.after_reduced_rest) else 0:00)
    message: Rest of {actual} at {rest.airport} is under {limit}
  cabin_compensation:
    level: duty
    source: 121.467(b)(8) and (9)
    when: not part_117 and duty.after_reduced_rest
    require: duty.release - min(duty.free_since, duty.start - min_rest) <= 24:00
    message: The rest that makes up for a reduced one starts after {actual}, and must within {limit}
  cabin_day_off:
    level: duty
    source: 121.467(b)(13)
    description: The first 7 calendar days that lack the last free 24 hours must still have room for the next.
    when: not part_117
    require: >
      duty.release <= min(day_start(duty.day_off_end - 24:00, one_calendar, 8),
      day_start(duty.day_off_end - 24:00, other_calendar, 8)) - 24:00
    message: Release at {actual} leaves 7 calendar days with no 24 hours free, which had to begin by {limit}
