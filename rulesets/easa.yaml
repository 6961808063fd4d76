schema: 1
name: easa
regulator: true
description: >
  EASA flight time limitations: Regulation (EU) 965/2012 Annex III Subpart FTL and CS FTL.1, for flight and cabin
  crew. It is the regulation alone, with no minimum sit, no return to base and no pay. It is approved by no authority.
  docs/easa.md maps each paragraph to its rule, and lists the unsettled points (U1 and so on) and what is left out.

parameters:
  # What the operator's own scheme sets.
  report_time: {value: "1:00", override: free, source: ORO.FTL.110(c), description: From report to the first departure.}
  release_time: {value: "0:30", override: free, source: ORO.FTL.210(c), description: Post-flight duty.}
  duty_break:
    value: "9:00"
    override: free
    description: Where no report is stated, this much free time ends a duty. Anything shorter stays inside it.
  cabin_early_report:
    value: "0:00"
    override: free
    source: ORO.FTL.205(c)
    description: How long before the pilots the cabin crew report.
  hotel_travel: {value: "0:30", override: free, source: AMC1 ORO.FTL.235(b), description: One way.}
  frm: {value: false, source: ORO.FTL.120, description: The operator has approved fatigue risk management.}

  # The regulation's own figures.
  acclimatised_band: {value: "2:00", source: ORO.FTL.105(1)}
  max_cabin_credit: {value: "1:00", override: lower, source: ORO.FTL.205(c)}
  max_night_sectors: {value: 4, override: lower, source: CS FTL.1.205(a)(1)}
  max_duty_7_days: {value: "60:00", override: lower, source: ORO.FTL.210(a)(1)}
  max_duty_14_days: {value: "110:00", override: lower, source: ORO.FTL.210(a)(2)}
  max_duty_28_days: {value: "190:00", override: lower, source: ORO.FTL.210(a)(3)}
  max_block_28_days: {value: "100:00", override: lower, source: ORO.FTL.210(b)(1)}
  max_block_year: {value: "900:00", override: lower, source: ORO.FTL.210(b)(2)}
  max_block_12_months: {value: "1000:00", override: lower, source: ORO.FTL.210(b)(3)}
  min_rest_at_base: {value: "12:00", override: higher, source: ORO.FTL.235(a)(1)}
  min_rest_away: {value: "10:00", override: higher, source: ORO.FTL.235(b)}
  min_recovery_rest: {value: "36:00", override: higher, source: ORO.FTL.235(d)}

  # Unsettled points, each with the cautious reading.
  consecutive_days:
    value: both
    choices: [both, rolling, calendar]
    description: "U2: whether consecutive days are periods of 24 hours, calendar days at base, or both."
  report_in_b_restarts_clock: {value: false, description: "U3: a report in state B restarts the hours of Table 1."}
  second_clock:
    value: true
    description: "U4: a duty is also judged on the local clock in state X, and on the base's clock near it."
  release_at_0200_is_night: {value: true, description: "U6: a duty that ends at 02:00 sharp is a night duty."}
  first_night_is_capped: {value: true, description: "U8: the sector cap holds on the first night of a run too."}
  sectors_end_with_table: {value: true, description: "U9: more sectors than the table has columns are illegal."}
  travel_adds_to_full_rest: {value: true, description: "U19: hotel travel adds to the full minimum, not to 10:00."}
  short_gaps_add_up: {value: true, description: "U20: the preceding duty is the sum since the last full rest."}

attributes:
  hotel_travel: {type: duration, default: hotel_travel, description: To the hotel at this leg's destination.}

duties:
  break: connection.free_time >= duty_break
  report: report_time + early_report
  release: release_time

tables:
  acclimatisation:
    source: ORO.FTL.105(1) Table 1
    description: By time difference, and hours since reporting at reference time.
    columns: [under 48:00, 48:00-71:59, 72:00-95:59, 96:00-119:59, from 120:00]
    rows:
      under 4:00:           [B, D, D, D, D]
      from 4:00 up to 6:00: [B, X, D, D, D]
      over 6:00 up to 9:00: [B, X, X, D, D]
      over 9:00:            [B, X, X, X, D]
  fdp_acclimatised:
    source: ORO.FTL.205(b)(1) Table 2
    description: By the start of the FDP in reference time, and sectors.
    columns:       [up to 2, 3,  4,     5,     6,     7,     8,     9,     10]
    rows:
      06:00-13:29: [13:00, 12:30, 12:00, 11:30, 11:00, 10:30, 10:00, 09:30, 09:00]
      13:30-13:59: [12:45, 12:15, 11:45, 11:15, 10:45, 10:15, 09:45, 09:15, 09:00]
      14:00-14:29: [12:30, 12:00, 11:30, 11:00, 10:30, 10:00, 09:30, 09:00, 09:00]
      14:30-14:59: [12:15, 11:45, 11:15, 10:45, 10:15, 09:45, 09:15, 09:00, 09:00]
      15:00-15:29: [12:00, 11:30, 11:00, 10:30, 10:00, 09:30, 09:00, 09:00, 09:00]
      15:30-15:59: [11:45, 11:15, 10:45, 10:15, 09:45, 09:15, 09:00, 09:00, 09:00]
      16:00-16:29: [11:30, 11:00, 10:30, 10:00, 09:30, 09:00, 09:00, 09:00, 09:00]
      16:30-16:59: [11:15, 10:45, 10:15, 09:45, 09:15, 09:00, 09:00, 09:00, 09:00]
      17:00-04:59: [11:00, 10:30, 10:00, 09:30, 09:00, 09:00, 09:00, 09:00, 09:00]
      05:00-05:14: [12:00, 11:30, 11:00, 10:30, 10:00, 09:30, 09:00, 09:00, 09:00]
      05:15-05:29: [12:15, 11:45, 11:15, 10:45, 10:15, 09:45, 09:15, 09:00, 09:00]
      05:30-05:44: [12:30, 12:00, 11:30, 11:00, 10:30, 10:00, 09:30, 09:00, 09:00]
      05:45-05:59: [12:45, 12:15, 11:45, 11:15, 10:45, 10:15, 09:45, 09:15, 09:00]
  fdp_unknown:
    source: ORO.FTL.205(b)(2) Table 3
    description: By sectors.
    rows: {up to 2: "11:00", 3: "10:30", 4: "10:00", 5: "09:30", 6: "09:00", 7: "09:00", 8: "09:00"}
  fdp_unknown_frm:
    source: ORO.FTL.205(b)(3) Table 4
    description: By sectors.
    rows: {up to 2: "12:00", 3: "11:30", 4: "11:00", 5: "10:30", 6: "10:00", 7: "09:30", 8: "09:00"}
  zone_nights:
    source: CS FTL.1.235(b)(3)(i)
    description: Local nights of rest, by the largest time difference and the hours that the rotation took.
    columns: [under 48:00, 48:00-71:59, 72:00-95:59, from 96:00]
    rows:
      up to 6:00:           [2, 2, 3, 3]
      over 6:00 up to 9:00: [2, 3, 3, 4]
      over 9:00:            [2, 3, 4, 5]

define:
  early_report: cabin_early_report if crew.category == "cabin" else 0:00
  duty.is_fdp: duty.sectors > 0
  duty.nights_before: nights(duty.free_since, duty.report, 22:00, 08:00, duty.origin, 8:00)
  duty.after_recovery: duty.report - duty.free_since >= min_recovery_rest and duty.nights_before >= 2

  # Acclimatisation, ORO.FTL.105(1) and its GM1. State D also stands for a crew that never left its zone.
  duty.last_reference: previous(duty.reference, crew.base)
  duty.was_settled: previous(duty.state, "D") == "D"
  duty.shift: zone_difference(duty.report, duty.origin, duty.last_reference)
  duty.left_at: previous(duty.clock_start, duty.report)
  duty.first_stop: duty.origin if duty.was_settled else previous(duty.first_stop, duty.origin)
  duty.step: zone_difference(duty.report, duty.origin, previous(duty.origin, duty.origin))
  duty.widest: duty.shift if duty.was_settled else max(duty.shift, duty.step, previous(duty.widest, 0:00))
  duty.moved_on: >
    not duty.was_settled and (previous(duty.moved_on, false) or duty.shift <= acclimatised_band
    or zone_difference(duty.report, duty.origin, duty.first_stop) > acclimatised_band)
  duty.table_state: acclimatisation[duty.widest if duty.moved_on else duty.shift, duty.report - duty.left_at]
  duty.state: >
    "D" if duty.shift <= acclimatised_band and previous(duty.state, "D") != "X"
    else duty.table_state if not duty.moved_on
    else "D" if duty.nights_before >= zone_nights[duty.widest, duty.free_since - duty.left_at]
    else "X" if duty.table_state == "D" and duty.step > acclimatised_band
    else duty.table_state
  duty.reference: duty.origin if duty.state == "D" else duty.last_reference
  duty.clock_start: >
    duty.report if duty.state == "D" or (duty.state == "B" and report_in_b_restarts_clock) else duty.left_at
  duty.unknown: duty.state == "X"
  duty.other_clock: >
    duty.reference if not second_clock
    else duty.origin if duty.unknown
    else crew.base if zone_difference(duty.report, duty.reference, crew.base) <= acclimatised_band
    else duty.reference

  # Night duties, ORO.FTL.105(9).
  duty.last_minute: duty.release if release_at_0200_is_night else duty.release - 0:01
  duty.night: >
    touches(duty.report, duty.last_minute, 02:00, 04:59, duty.reference)
    or touches(duty.report, duty.last_minute, 02:00, 04:59, duty.other_clock)
  duty.follows_night: duty.night and previous(duty.night, false) and not duty.after_recovery

  # The maximum daily FDP, ORO.FTL.205(b) and (c).
  duty.table_time: clock(duty.report + early_report, duty.reference)
  duty.basic_fdp: >
    fdp_acclimatised[duty.table_time, min(duty.sectors, 10)] if not duty.unknown
    else fdp_unknown_frm[min(duty.sectors, 8)] if frm
    else fdp_unknown[min(duty.sectors, 8)]
  duty.max_fdp: duty.basic_fdp + min(early_report, max_cabin_credit)

  # Minimum rest, ORO.FTL.235(a) and (b).
  duty.ends_at_base: duty.destination == crew.base
  duty.unrested: short_gaps_add_up and duty.report - duty.free_since < previous(duty.rest_due, 0:00) and not duty.is_first
  duty.worked: duty.length + (max(previous(duty.worked, 0:00), 0:00) if duty.unrested else 0:00)
  duty.extra_travel: 2 * max(duty.last(leg.hotel_travel) - 0:30, 0:00)
  duty.rest_due: >
    max(duty.worked, min_rest_at_base) if duty.ends_at_base
    else max(duty.worked, min_rest_away) + duty.extra_travel if travel_adds_to_full_rest
    else max(duty.worked, min_rest_away + duty.extra_travel)

  # Cumulative totals, ORO.FTL.210.
  by_hours: 0 if consecutive_days == "calendar" else 1
  by_dates: 0 if consecutive_days == "rolling" else 1

totals:
  duty_time: {level: duty, history: duty, add: [{from: duty.report, to: duty.release}]}
  flight_time: {level: leg, history: block, add: [{from: leg.departure, to: leg.arrival, when: leg.operated}]}

rules:
  max_daily_fdp:
    level: duty
    source: ORO.FTL.205(b)(1)
    source_when:
      ORO.FTL.205(b)(3): duty.unknown and frm
      ORO.FTL.205(b)(2): duty.unknown
    when: duty.is_fdp
    require: duty.fdp <= duty.max_fdp
    message: FDP {actual} exceeds {limit} (report {clock(duty.report, duty.reference)}, {duty.sectors} sector{s})
  max_sectors:
    level: duty
    source: ORO.FTL.205(b)(1)
    source_when:
      ORO.FTL.205(b)(3): duty.unknown and frm
      ORO.FTL.205(b)(2): duty.unknown
    when: sectors_end_with_table
    require: duty.sectors <= (8 if duty.unknown else 10)
    message: The FDP has {actual} sectors, and the table ends at {limit}
  night_sectors:
    level: duty
    source: CS FTL.1.205(a)(1)
    when: duty.follows_night or (first_night_is_capped and next(duty.follows_night, false))
    require: duty.sectors <= max_night_sectors
    message: "{actual} sectors on one of consecutive night duties exceed {limit}"

  duty_7_days:
    level: duty
    source: ORO.FTL.210(a)(1)
    require: >
      max(by_hours * rolling(duty_time, 168:00), by_dates * calendar_days(duty_time, 7, crew.base))
      <= max_duty_7_days
    message: Duty of {actual} in 7 days exceeds {limit}
  duty_14_days:
    level: duty
    source: ORO.FTL.210(a)(2)
    require: >
      max(by_hours * rolling(duty_time, 336:00), by_dates * calendar_days(duty_time, 14, crew.base))
      <= max_duty_14_days
    message: Duty of {actual} in 14 days exceeds {limit}
  duty_28_days:
    level: duty
    source: ORO.FTL.210(a)(3)
    require: >
      max(by_hours * rolling(duty_time, 672:00), by_dates * calendar_days(duty_time, 28, crew.base))
      <= max_duty_28_days
    message: Duty of {actual} in 28 days exceeds {limit}
  block_28_days:
    level: leg
    source: ORO.FTL.210(b)(1)
    when: leg.operated
    require: >
      max(by_hours * rolling(flight_time, 672:00), by_dates * calendar_days(flight_time, 28, crew.base))
      <= max_block_28_days
    message: Flight time of {actual} in 28 days exceeds {limit}
  block_year:
    level: leg
    source: ORO.FTL.210(b)(2)
    when: leg.operated
    require: calendar_years(flight_time, 1, crew.base) <= max_block_year
    message: Flight time of {actual} in the calendar year exceeds {limit}
  block_12_months:
    level: leg
    source: ORO.FTL.210(b)(3)
    when: leg.operated
    require: calendar_months(flight_time, 12, crew.base) <= max_block_12_months
    message: Flight time of {actual} in 12 calendar months exceeds {limit}

  min_rest:
    level: rest
    source: ORO.FTL.235(b)
    source_when:
      ORO.FTL.235(a)(1): rest.at_base
    when: next(duty.is_fdp)
    require: rest.length >= previous(duty.rest_due)
    message: Rest of {actual} at {rest.airport} is under {limit} (after {previous(duty.worked)} of duty)
