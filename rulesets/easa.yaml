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
    description: How long before the pilots the cabin crew report. A stated report earns only as much as it is early.
  hotel_travel: {value: "0:30", override: free, source: AMC1 ORO.FTL.235(b), description: To a hotel away from base.}
  outside_cruise:
    value: "1:00"
    override: free
    source: GM1 CS FTL.1.205(c)(1)(ii)
    description: The part of a sector's block time in which nobody can rest. Less than 0:30 counts as 0:30.
  break_deduction:
    value: "0:30"
    override: higher
    source: CS FTL.1.220(b)
    description: The post-flight, travel and pre-flight time around a split duty's break.
  break_accommodation:
    value: none
    choices: [none, basic, suitable]
    override: free
    description: What a split duty's break has, unless the leg before it says.
  call_out_time:
    value: "2:00"
    override: free
    source: CS FTL.1.225(b)(10)
    description: The longest time from the end of a standby to a report that it called for.
  plan_extensions: {value: false, override: free, description: An FDP that needs an extension counts as marked.}
  plan_split_duty: {value: false, override: free, description: Any long enough sit counts as a split duty's break.}
  plan_reduced_rest: {value: false, override: free, description: A short rest counts as marked reduced.}
  frm: {value: false, source: ORO.FTL.120, description: The operator has approved fatigue risk management.}

  # The regulation's own figures.
  acclimatised_band: {value: "2:00", source: ORO.FTL.105(1)}
  max_cabin_credit: {value: "1:00", override: lower, source: ORO.FTL.205(c)}
  max_extensions: {value: 2, override: lower, source: ORO.FTL.205(d)(1)}
  max_discretion: {value: "2:00", override: lower, source: ORO.FTL.205(f)(1)(i)}
  max_discretion_augmented: {value: "3:00", override: lower, source: ORO.FTL.205(f)(1)(i)}
  max_night_sectors: {value: 4, override: lower, source: CS FTL.1.205(a)(1)}
  max_duty_7_days: {value: "60:00", override: lower, source: ORO.FTL.210(a)(1)}
  max_duty_14_days: {value: "110:00", override: lower, source: ORO.FTL.210(a)(2)}
  max_duty_28_days: {value: "190:00", override: lower, source: ORO.FTL.210(a)(3)}
  max_block_28_days: {value: "100:00", override: lower, source: ORO.FTL.210(b)(1)}
  max_block_year: {value: "900:00", override: lower, source: ORO.FTL.210(b)(2)}
  max_block_12_months: {value: "1000:00", override: lower, source: ORO.FTL.210(b)(3)}
  min_break: {value: "3:00", override: higher, source: CS FTL.1.220(a)}
  max_airport_standby_and_fdp: {value: "16:00", override: lower, source: CS FTL.1.225(a)(2)(ii)}
  max_standby: {value: "16:00", override: lower, source: CS FTL.1.225(b)(1)}
  max_awake: {value: "18:00", override: lower, source: CS FTL.1.225(b)(2)}
  standby_share: {value: 0.25, override: higher, source: CS FTL.1.225(b)(3)}
  min_reserve_notice: {value: "10:00", override: higher, source: ORO.FTL.105(20)}
  min_rest_at_base: {value: "12:00", override: higher, source: ORO.FTL.235(a)(1)}
  min_rest_away: {value: "10:00", override: higher, source: ORO.FTL.235(b)}
  min_long_haul_rest: {value: "14:00", override: higher, source: CS FTL.1.205(c)(6) and 235(b)(3)(ii)}
  max_reduced_rests: {value: 2, override: lower, source: CS FTL.1.235(c)(5)}
  min_recovery_rest: {value: "36:00", override: higher, source: ORO.FTL.235(d)}
  max_between_recovery_rests: {value: "168:00", override: lower, source: ORO.FTL.235(d)}
  min_rest_after_disruption: {value: "60:00", override: higher, source: CS FTL.1.235(a)(2)}
  zone_rest_from: {value: "4:00", override: lower, source: CS FTL.1.235(b)(3)}

  # Unsettled points, each with the cautious reading.
  disruptive_type:
    value: both
    choices: [both, early, late]
    override: free
    description: "U1: the type of disruptive schedule that the national authority has picked."
  consecutive_days:
    value: both
    choices: [both, rolling, calendar]
    description: "U2: whether consecutive days are periods of 24 hours, calendar days at base, or both."
  report_in_b_restarts_clock: {value: false, description: "U3: a report in state B restarts the hours of Table 1."}
  second_clock:
    value: true
    description: "U4: a duty is also judged on the local clock in state X, and on the base's clock near it."
  shorter_way_round: {value: true, description: "U5: for Table 1, a difference d over 12 hours counts as 24 - d."}
  release_at_0200_is_night: {value: true, description: "U6: a duty that ends at 02:00 sharp is a night duty."}
  any_duty_disrupts: {value: true, description: "U7: duties with no sector count as disruptive too."}
  first_night_is_capped: {value: true, description: "U8: the sector cap holds on the first night of a run too."}
  sectors_end_with_table: {value: true, description: "U9: more sectors than the table has columns are illegal."}
  extension_adds_to_full_rest: {value: true, description: "U10: extra rest adds to the full minimum, not its floor."}
  unused_extension_counts: {value: true, description: "U10: an extension counts even if the FDP did not need it."}
  long_sector_is_airborne: {value: true, description: "U11: the 9-hour sector is measured in the air, not by blocks."}
  long_rest_at_base_too: {value: true, description: "U12: the 14 hours after in-flight rest are owed at base too."}
  cabin_table_by_own_fdp: {value: true, description: "U13: the cabin's in-flight rest follows its own, longer FDP."}
  cabin_rest_in_one_piece: {value: true, description: "U13: the cabin's in-flight rest is taken on one sector."}
  second_notice_takes_least: {value: true, description: "U14: after two delays, the worst report time sets the limit."}
  basic_accommodation_earns_part:
    value: false
    description: "U15: a break that needs suitable accommodation and lacks it earns its first 6 hours outside the WOCL."
  standby_cap_binds_split_duty: {value: true, description: "U16: airport standby and a split duty may total 16 hours."}
  awake_time_is_a_limit: {value: true, description: "U17: 18 hours awake is a limit, not only a matter of procedure."}
  standby_sets_rest: {value: true, description: "U18: rest after an uncalled standby is at least its length."}
  travel_adds_to_full_rest: {value: true, description: "U19: hotel travel adds to the full minimum, not to 10:00."}
  short_gaps_add_up: {value: true, description: "U20: the preceding duty is all the work since the last full rest."}
  least_gap_off_duty:
    value: "3:00"
    override: higher
    description: "U20: free time this long before ground work is no duty, if no flight follows that work."
  long_rest_counts_once: {value: true, description: "U21: a rest of 4 local days is one of the month's two, not both."}
  leave_counts_twice_from:
    value: 14
    override: higher
    description: "U21: a rest with this many local days in the month is both of its two."
  short_recovery_is_a_breach: {value: true, description: "U22: under 60 hours where 60 are due is itself a breach."}
  rotation_from_first_report: {value: true, description: "U23: a rotation is timed from its first report of all."}
  rotation_from_reference_too: {value: true, description: "U23: its difference is the larger from base or reference."}
  zone_rest_from_base_too: {value: true, description: "U24: 14 hours are also owed 4 hours from the base's zone."}
  zone_rest_after_positioning: {value: true, description: "U24: they are owed after positioning too."}
  first_of_alternating_from: {value: "4:00", description: "U25: the least difference of the first of two rotations."}
  discretion_passes_totals: {value: false, description: "U26: discretion may pass the cumulative limits."}
  long_haul_rest_is_reducible: {value: false, description: "U26: a reduced rest may cut the 14 hours."}
  cabin_credit_needs_briefing:
    value: true
    description: "U27: the cabin's longer FDP needs the FDP to begin with a sector's briefing, not with other duty."
  inflight_rest_owes_14_hours:
    value: long
    choices: [always, long, extended]
    description: >
      U28: which FDPs with in-flight rest owe 14 hours: all, those over their limit without it, or also the long ones,
      which are over the lowest basic limit for their sectors.
  only_an_fdp_parts_nights:
    value: true
    description: "U29: night duties are consecutive across other duty, unless it is an FDP or leaves 2 local nights."
  zone_rest_by_sector_too:
    value: true
    description: "U24: they are owed after any sector of 4 hours' difference, wherever the duty ends."
  hotel_continues_direction:
    value: false
    description: "U25: a hotel at base makes a westward and an eastward trip one rotation, with no nights between."

# What a plan or roster may state. A duty's attribute can stand on any of its legs.
attributes:
  extension: {level: duty, type: truth, default: false, description: The FDP was planned with an extension.}
  reduced_rest: {level: duty, type: truth, default: false, description: The rest before this duty was reduced.}
  split_duty: {type: truth, default: false, description: The break of a split duty follows this leg.}
  accommodation: {type: text, choices: [none, basic, suitable], default: break_accommodation}
  extra_pilots: {type: number, choices: [0, 1, 2, 3, 4], default: 0, description: Beyond the minimum crew.}
  rest_facility: {type: number, choices: [0, 1, 2, 3], default: 0, description: The pilots' class or 0 for none.}
  cabin_facility: {type: number, choices: [0, 1, 2, 3], default: leg.rest_facility}
  inflight_rest: {type: duration, default: "0:00", description: A cabin crew member's rest on this leg.}
  airborne: {type: duration, default: leg.block - 0:20}
  scheduled_report: {level: duty, type: instant, default: duty.reported, description: The report before any delay.}
  first_delayed_report: {level: duty, type: instant, default: duty.reported, description: As the first notice gave it.}
  second_notice: {level: duty, type: instant, default: duty.reported, description: When a second delay was announced.}
  undisturbed: {level: duty, type: truth, default: false, description: The crew was left alone during a delay.}
  contact:
    level: duty
    type: instant
    default: duty.report if duty.reserve > 0:00 else duty.start
    description: When the operator called the crew from standby or reserve.
  protected: {level: duty, type: duration, default: "0:00", description: A reserve's hours without contact each day.}
  hotel_travel: {type: duration, default: hotel_travel, description: To the hotel at this leg's destination.}
  hotel_at_base: {level: duty, type: truth, default: false, description: The operator lodges the crew after this duty.}
  new_base: {level: duty, type: truth, default: false, description: The first duty at a new home base.}
  disruptive_duties: {level: crew, type: number, default: 0, description: From the last recovery rest to the roster.}
  left_base:
    level: crew
    type: instant
    default: otherwise(history.away_since, roster.first(duty.start))
    description: The first report of a rotation that is under way when the roster begins.
  widest_difference: {level: crew, type: duration, default: "0:00", description: Of that rotation's places of rest.}

duties:
  break: connection.free_time >= duty_break and not previous(leg.split_duty)
  break_on_ground: connection.free_time >= least_gap_off_duty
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
  fdp_extended:
    source: CS FTL.1.205(b)
    description: With a planned extension, by the start of the FDP in reference time, and sectors.
    columns:       [up to 2, 3,  4,     5]
    rows:
      06:15-06:29: [13:15, 12:45, 12:15, 11:45]
      06:30-06:44: [13:30, 13:00, 12:30, 12:00]
      06:45-06:59: [13:45, 13:15, 12:45, 12:15]
      07:00-13:29: [14:00, 13:30, 13:00, 12:30]
      13:30-13:59: [13:45, 13:15, 12:45, no]
      14:00-14:29: [13:30, 13:00, 12:30, no]
      14:30-14:59: [13:15, 12:45, 12:15, no]
      15:00-15:29: [13:00, 12:30, 12:00, no]
      15:30-15:59: [12:45, no,    no,    no]
      16:00-16:29: [12:30, no,    no,    no]
      16:30-16:59: [12:15, no,    no,    no]
      17:00-17:29: [12:00, no,    no,    no]
      17:30-17:59: [11:45, no,    no,    no]
      18:00-18:29: [11:30, no,    no,    no]
      18:30-18:59: [11:15, no,    no,    no]
      19:00-06:14: [no,    no,    no,    no]
  fdp_inflight_rest:
    source: CS FTL.1.205(c)(2)
    description: By extra pilots, and the class of their rest facility.
    columns:  [1,     2,     3]
    rows:
      1:      [16:00, 15:00, 14:00]
      from 2: [17:00, 16:00, 15:00]
  cabin_rest:
    source: CS FTL.1.205(c)(3)
    description: The least in-flight rest for cabin crew, by the extended FDP and the class of their rest facility.
    columns:       [1,    2,    3]
    rows:
      up to 14:30: [1:30, 1:30, 1:30]
      14:31-15:00: [1:45, 2:00, 2:20]
      15:01-15:30: [2:00, 2:20, 2:40]
      15:31-16:00: [2:15, 2:40, 3:00]
      16:01-16:30: [2:35, 3:00, no]
      16:31-17:00: [3:00, 3:25, no]
      17:01-17:30: [3:25, no,   no]
      17:31-18:00: [3:50, no,   no]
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
  duty.nights_before: nights(duty.free_since, duty.start, 22:00, 08:00, duty.origin, 8:00)

  # Acclimatisation, ORO.FTL.105(1) and its GM1. State D also stands for a crew that never left its zone.
  duty.last_reference: previous(duty.reference, otherwise(history.acclimatised_to, crew.base))
  duty.was_settled: previous(duty.state, "D") == "D"
  duty.shift: >
    zone_difference(duty.report, duty.origin, duty.last_reference) if shorter_way_round
    else abs(utc_offset(duty.report, duty.origin) - utc_offset(duty.report, duty.last_reference))
  duty.left_at: previous(duty.clock_start, otherwise(history.away_since, duty.report))
  duty.first_stop: duty.origin if duty.was_settled else previous(duty.first_stop, duty.origin)
  duty.flew_from: duty.origin if duty.legs > 0 else previous(duty.flew_from, duty.origin)
  duty.step: zone_difference(duty.report, duty.origin, previous(duty.flew_from, duty.origin))
  duty.widest: duty.shift if duty.was_settled else max(duty.shift, duty.step, previous(duty.widest, 0:00))
  duty.moved_on: >
    not duty.was_settled and (previous(duty.moved_on, false) or duty.shift <= acclimatised_band
    or zone_difference(duty.report, duty.origin, duty.first_stop) > acclimatised_band)
  duty.moved_while_unknown: >
    not duty.was_settled and (previous(duty.moved_while_unknown, false) or previous(duty.state, "D") == "X"
    and duty.moved_on and (not previous(duty.moved_on, false)
    or zone_difference(duty.report, duty.origin, previous(duty.origin, duty.origin)) > acclimatised_band))
  duty.table_state: acclimatisation[duty.widest if duty.moved_on else duty.shift, duty.report - duty.left_at]
  duty.state: >
    "D" if duty.shift <= acclimatised_band and previous(duty.state, "D") != "X"
    else duty.table_state if not duty.moved_on
    else "D" if duty.nights_before >= zone_nights[duty.widest, duty.free_since - duty.left_at]
    and (duty.moved_while_unknown or duty.table_state == "D")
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

  # Disruptive duties, ORO.FTL.105(8) and (9).
  duty.last_minute: duty.release if release_at_0200_is_night else duty.release - 0:01
  duty.night: >
    duty.has_work and (touches(duty.report, duty.last_minute, 02:00, 04:59, duty.reference)
    or duty.other_clock != duty.reference and touches(duty.report, duty.last_minute, 02:00, 04:59, duty.other_clock))
  early_until: 05:59 if disruptive_type == "early" else 06:59
  late_from: 00:00 if disruptive_type == "late" else 23:00
  duty.early_start: >
    duty.has_work and (touches(duty.report, duty.report, 05:00, early_until, duty.reference)
    or touches(duty.report, duty.report, 05:00, early_until, duty.other_clock))
  duty.late_finish: >
    duty.has_work and (touches(duty.last_minute, duty.last_minute, late_from, 01:59, duty.reference)
    or touches(duty.last_minute, duty.last_minute, late_from, 01:59, duty.other_clock))
  duty.disruptive: (any_duty_disrupts or duty.is_fdp) and (duty.night or duty.early_start or duty.late_finish)
  duty.first_flight_report: duty.min(leg.report where leg.is_flight, duty.report)
  duty.flies_early: >
    duty.is_fdp and (duty.early_start or duty.any(not leg.is_flight)
    and (touches(duty.first_flight_report, duty.first_flight_report, 05:00, early_until, duty.reference)
    or touches(duty.first_flight_report, duty.first_flight_report, 05:00, early_until, duty.other_clock)))
  duty.ends_late: (any_duty_disrupts or duty.is_fdp) and (duty.late_finish or duty.night)
  duty.awaits_local_night: >
    previous(duty.ends_late, false)
    or previous(duty.awaits_local_night, false) and previous(not duty.is_fdp and duty.nights_before == 0, false)

  # Recovery rest, ORO.FTL.235(d) and CS FTL.1.235(a)(2).
  duty.after_two_nights: duty.free_time >= min_recovery_rest and duty.nights_before >= 2
  duty.earlier_disruptions: previous(duty.disruptions, crew.disruptive_duties)
  duty.after_recovery: >
    duty.after_two_nights and (duty.free_time >= min_rest_after_disruption or duty.earlier_disruptions < 4)
  duty.disruptions: (0 if duty.after_recovery else duty.earlier_disruptions) + (1 if duty.disruptive else 0)
  duty.recovered_at: >
    duty.start if duty.after_recovery
    else previous(duty.recovered_at, otherwise(history.recovery_rest_end, duty.start))

  # Consecutive nights, CS FTL.1.205(a)(1). Two local nights end a run.
  duty.night_is_open: duty.night or not duty.is_fdp and previous(duty.night_is_open, false)
  duty.night_and_no_fdp_since: >
    only_an_fdp_parts_nights and duty.night and previous(duty.night_is_open and not duty.night, false)
  duty.nights_since_night_duty: >
    duty.nights_before + (0 if previous(duty.night, false) else previous(duty.nights_since_night_duty, 0))
  duty.follows_night: >
    duty.night and (previous(duty.night, false) or duty.night_and_no_fdp_since and duty.nights_since_night_duty < 2)
    and not duty.after_recovery
  duty.last_night_sectors: duty.sectors if duty.night else previous(duty.last_night_sectors, 0)
  duty.earlier_night_sectors: >
    previous(duty.last_night_sectors, 0)
    if first_night_is_capped and duty.night_and_no_fdp_since and duty.follows_night else 0

  # Rests with two local days in the calendar month, counted up to each duty and then to the month's end.
  duty.month: month_start(duty.start, crew.base)
  duty.month_end: month_start(duty.start, crew.base, 1)
  duty.days_before: whole_days(max(duty.free_since, duty.month), duty.start, duty.origin)
  duty.days_after: whole_days(duty.release, duty.month_end, duty.destination)
  most_from_one_rest: 1 if long_rest_counts_once else 2
  duty.long_rests_after: >
    2 if duty.days_after >= leave_counts_twice_from else min(floor(duty.days_after / 2), most_from_one_rest)
  duty.long_rests: >
    (2 if duty.days_before >= leave_counts_twice_from else min(floor(duty.days_before / 2), most_from_one_rest))
    + (previous(duty.long_rests, 0) if previous(duty.start, duty.start) >= duty.month else 0)

  # When the FDP starts: after any airport standby, and as delays have moved it, CS FTL.1.205(d) and 225(a).
  duty.reported: >
    duty.min(leg.report where leg.kind in ["flight", "ground"], duty.report)
    if duty.any(leg.kind == "airport_standby") else duty.report
  duty.airport_standby: duty.reported - duty.report
  duty.delay: duty.reported - duty.scheduled_report
  duty.delay_was_rest: duty.undisturbed and duty.delay >= 10:00
  duty.delayed_twice: duty.first_delayed_report != duty.reported or duty.second_notice < duty.reported
  duty.fdp_start: >
    min(duty.reported, duty.first_delayed_report, duty.second_notice + 1:00) if duty.delayed_twice else duty.reported
  duty.fdp_time: max(duty.on_blocks - duty.fdp_start, 0:00)

  # The cabin's earlier report, ORO.FTL.205(c).
  duty.opening_brief: >
    duty.first(leg.brief) if duty.first(leg.is_flight)
    else duty.min(leg.departure where leg.is_flight, duty.report) - duty.first_flight_report
  duty.opens_with_sector: >
    duty.first(leg.operated) if duty.first(leg.is_flight)
    else duty.any(leg.operated and leg.report == duty.reported)
  duty.cabin_lead: >
    0:00 if cabin_credit_needs_briefing and not duty.opens_with_sector
    else min(early_report, max(duty.opening_brief - report_time, 0:00))
  duty.cabin_credit: min(duty.cabin_lead, max_cabin_credit)
  duty.pilots_fdp: duty.fdp_time - duty.cabin_credit

  # The basic maximum, ORO.FTL.205(b) and (c), from each report time that may set it.
  duty.takes_least: duty.delay >= 4:00 or duty.delay < 0:00 or (duty.delayed_twice and second_notice_takes_least)
  duty.limiting_report: duty.reported if duty.delay_was_rest else duty.scheduled_report
  duty.time: clock(duty.limiting_report + duty.cabin_lead, duty.reference)
  duty.second_time: clock(duty.reported + duty.cabin_lead, duty.reference) if duty.takes_least else duty.time
  duty.third_time: >
    clock((duty.first_delayed_report if duty.takes_least else duty.limiting_report) + duty.cabin_credit, duty.reference)
  duty.column: min(duty.sectors, 10)
  duty.basic_fdp: >
    min(fdp_acclimatised[duty.time, duty.column], fdp_acclimatised[duty.second_time, duty.column],
    fdp_acclimatised[duty.third_time, duty.column]) if not duty.unknown
    else fdp_unknown_frm[min(duty.sectors, 8)] if frm
    else fdp_unknown[min(duty.sectors, 8)]

  # In-flight rest, CS FTL.1.205(c). The landing pilots need 2:00 each, any other 1:30, and two extra rest in pairs.
  # A delay in the air comes too late to plan rest for, so it earns nothing.
  leg.cruise_time: min(leg.block, leg.airborne + 0:20) - leg.airborne_delay - max(outside_cruise, 0:30)
  leg.gives_rest: >
    leg.operated and leg.extra_pilots >= 1 and leg.rest_facility >= 1
    and leg.cruise_time >= (2:00 + 2:00 + 1:30 if leg.extra_pilots < 2 else 2:00 + 1:30)
  duty.pilots_can_rest: duty.any(leg.gives_rest) and duty.sectors <= 3
  leg.cabin_rest_taken: >
    max(min(leg.inflight_rest, leg.cruise_time), 0:00) if leg.operated and leg.cabin_facility >= 1 else 0:00
  duty.cabin_rest_taken: >
    duty.max(leg.cabin_rest_taken) if cabin_rest_in_one_piece or duty.max(leg.cabin_rest_taken) < 1:30
    else duty.sum(leg.cabin_rest_taken)
  duty.has_long_sector: >
    duty.sectors <= 2
    and duty.any(leg.operated and (leg.airborne if long_sector_is_airborne else leg.block) - leg.airborne_delay > 9:00)
  duty.augmented_fdp: >
    duty.max(otherwise(fdp_inflight_rest[leg.extra_pilots, leg.rest_facility], 0:00) where leg.gives_rest, 0:00)
    + (1:00 if duty.has_long_sector else 0:00)
  duty.cabin_facility: duty.max(leg.cabin_facility where leg.cabin_rest_taken > 0:00, duty.max(leg.cabin_facility))

  # Split duty, CS FTL.1.220. The WOCL is 02:00 to 05:59.
  leg.break_travel: >
    leg.hotel_travel if stated(leg.hotel_travel)
    else max(hotel_travel - 0:30, 0:00) if leg.accommodation == "suitable" else 0:00
  sit.break: >
    min(sit.length - break_deduction - 2 * previous(leg.break_travel),
    min_rest_at_base if sit.airport == crew.base else min_rest_away)
  sit.in_wocl: >
    max(overlap(sit.start, sit.end, 02:00, 06:00, duty.reference),
    overlap(sit.start, sit.end, 02:00, 06:00, duty.other_clock))
  sit.is_break: >
    (plan_split_duty or previous(leg.split_duty)) and sit.break >= min_break and sit.end < duty.on_blocks
  sit.earning: >
    sit.break if previous(leg.accommodation) == "suitable"
    else 0:00 if previous(leg.accommodation) == "none"
    else sit.break if sit.break < 6:00 and sit.in_wocl == 0:00
    else max(min(sit.break, 6:00) - sit.in_wocl, 0:00) if basic_accommodation_earns_part
    else 0:00
  duty.split_credit: duty.max(sit.earning where sit.is_break, 0:00) / 2 if frm or not duty.unknown else 0:00

  # In-flight rest and split duty never combine, CS FTL.1.220(f). A crew that has both gets the better.
  duty.could_use_inflight_rest: >
    duty.pilots_can_rest and (duty.extension or duty.basic_fdp + duty.split_credit <= duty.augmented_fdp)
  duty.augmented: duty.could_use_inflight_rest and (crew.category != "cabin" or duty.cabin_rest_taken > 0:00)

  # A planned extension, ORO.FTL.205(d).
  duty.in_wocl: >
    max(overlap(duty.fdp_start, duty.on_blocks, 02:00, 06:00, duty.reference),
    overlap(duty.fdp_start, duty.on_blocks, 02:00, 06:00, duty.other_clock))
  duty.extended_fdp: >
    otherwise(min(fdp_extended[duty.time, duty.sectors], fdp_extended[duty.second_time, duty.sectors],
    fdp_extended[duty.third_time, duty.sectors]), 0:00)
  duty.can_extend: >
    not duty.unknown and duty.extended_fdp > 0:00 and not duty.augmented
    and duty.sectors <= (5 if duty.in_wocl == 0:00 else 4 if duty.in_wocl <= 2:00 else 2)
  duty.needs_extension: duty.pilots_fdp > duty.basic_fdp + (0:00 if duty.extension else duty.split_credit)
  duty.extended: >
    duty.is_fdp and (duty.extension and (unused_extension_counts or duty.needs_extension)
    or plan_extensions and duty.needs_extension and duty.can_extend)

  # Minimum rest, ORO.FTL.235(a) to (c). Each duty says what must follow it.
  duty.ends_at_base: duty.destination == crew.base
  duty.comes_home: duty.ends_at_base and not duty.hotel_at_base
  duty.is_idle_reserve: duty.reserve > 0:00 and not duty.has_work
  duty.owed_before: >
    max(previous(duty.rest_debt, 0:00) if duty.continues_standby else previous(duty.rest_due, 0:00), 0:00)
  duty.rest_was_short: duty.number > 1 and duty.free_time < duty.owed_before
  duty.rest_was_cut: duty.reduced_rest and duty.actual and previous(duty.has_discretion and duty.is_fdp, false)
  duty.after_reduced_rest: >
    (duty.reduced_rest or plan_reduced_rest) and frm and duty.is_fdp and duty.rest_was_short and not duty.rest_was_cut
  duty.shortfall: duty.owed_before - duty.free_time if duty.after_reduced_rest else 0:00
  duty.unrested: duty.rest_was_short and not duty.after_reduced_rest and not duty.rest_was_cut
  duty.rest_debt: duty.owed_before if duty.unrested and not duty.is_fdp else 0:00
  duty.work_since_rest: >
    duty.length + (duty.reported - duty.fdp_start)
    + (max(previous(duty.work_since_rest, 0:00), 0:00) if short_gaps_add_up and duty.unrested else 0:00)
  duty.worked: max(duty.work_since_rest, duty.whole_standby if standby_sets_rest and not duty.has_work else 0:00)
  duty.rest_floor: min_rest_at_base if duty.comes_home else min_rest_away
  leg.far_hotel: 2 * max(leg.hotel_travel - 0:30, 0:00)
  duty.far_hotel: >
    max(duty.last(leg.far_hotel),
    duty.max(leg.far_hotel if stated(leg.hotel_travel) and leg.destination == duty.destination else 0:00),
    0:00 if duty.any(leg.is_flight) else previous(duty.far_hotel, 0:00))
  duty.extra_travel: 0:00 if duty.comes_home else duty.far_hotel
  leg.crosses_zones: zone_difference(leg.arrival, leg.origin, leg.destination) >= zone_rest_from
  duty.zones_crossed: >
    max(zone_difference(duty.release, duty.origin, duty.destination),
    zone_difference(duty.release, crew.base, duty.destination) if zone_rest_from_base_too else 0:00)
  duty.needs_zone_rest: >
    not duty.comes_home and (duty.is_fdp or zone_rest_after_positioning and duty.legs > 0)
    and (duty.zones_crossed >= zone_rest_from or zone_rest_by_sector_too and duty.any(leg.crosses_zones))
  duty.needs_augmented_rest: >
    duty.augmented and (long_rest_at_base_too or not duty.ends_at_base)
    and (inflight_rest_owes_14_hours == "always" or duty.fdp_time > duty.fdp_without_inflight_rest
    or inflight_rest_owes_14_hours == "long" and duty.pilots_fdp > fdp_unknown[min(duty.sectors, 8)])
  duty.long_haul_rest: min_long_haul_rest if duty.needs_zone_rest or duty.needs_augmented_rest else 0:00
  # A reserve owes no rest, so a rest on either side of it is measured against what the work before it owed.
  duty.full_rest_before: >
    max(duty.owed_before, previous(duty.full_rest_before, 0:00)) if previous(duty.is_idle_reserve, false)
    else duty.owed_before if duty.number > 1 else min_rest_at_base
  duty.had_two_more_hours: >
    duty.start == duty.recovered_at or duty.free_time >= duty.full_rest_before + 2:00
    or previous(duty.had_two_more_hours, false) and (previous(duty.is_idle_reserve, false) or duty.continues_standby)
  duty.extension_rest: 0:00 if not duty.extended else 2:00 if duty.had_two_more_hours else 4:00
  duty.added_rest: >
    (duty.extension_rest if extension_adds_to_full_rest else 0:00) + duty.shortfall
    + (max(previous(duty.added_rest, 0:00), 0:00) if duty.rest_debt > 0:00 else 0:00)
  duty.on_full_rest: (duty.extra_travel if travel_adds_to_full_rest else 0:00) + duty.added_rest
  duty.on_floor: >
    (0:00 if travel_adds_to_full_rest else duty.extra_travel)
    + (0:00 if extension_adds_to_full_rest else duty.extension_rest)
  duty.own_rest: >
    0:00 if duty.is_idle_reserve
    else max(duty.worked, duty.rest_floor + duty.on_floor, duty.long_haul_rest) + duty.on_full_rest
  duty.rest_due: max(duty.own_rest, duty.rest_debt)
  duty.irreducible_rest: >
    max(duty.extension_rest + duty.shortfall + duty.extra_travel + duty.rest_floor,
    0:00 if long_haul_rest_is_reducible else duty.long_haul_rest,
    previous(duty.irreducible_rest, 0:00) if duty.rest_debt > 0:00 else 0:00)
  duty.reduced_rests: >
    (0 if duty.after_recovery else previous(duty.reduced_rests, 0)) + (1 if duty.after_reduced_rest else 0)
  rest.minimum: >
    next(duty.owed_before) if next(duty.continues_standby)
    else max(10:00, previous(duty.long_haul_rest)) if next(duty.rest_was_cut)
    else min(previous(duty.irreducible_rest), previous(duty.rest_due)) if next(duty.after_reduced_rest)
    else previous(duty.rest_due)

  # Standby, CS FTL.1.225. Rows of standby that touch are one standby.
  duty.continues_standby: >
    duty.standby > 0:00 and duty.free_time == 0:00 and previous(duty.standby > 0:00 and not duty.has_work, false)
  duty.idle_at_airport: duty.any(leg.kind == "airport_standby" and leg.departure >= duty.on_blocks)
  duty.standby_start: previous(duty.standby_start, duty.start) if duty.continues_standby else duty.start
  duty.whole_standby: duty.report - duty.standby_start if duty.standby > 0:00 else 0:00
  duty.first_contact: >
    min(previous(duty.first_contact, duty.start), duty.contact) if duty.continues_standby and not stated(duty.contact)
    else duty.contact
  duty.standby_asleep: >
    overlap(duty.standby_start, min(duty.first_contact, duty.report), 23:00, 07:00, duty.origin)
    if duty.standby > 0:00 and touches(duty.standby_start, duty.standby_start, 23:00, 06:59, duty.origin) else 0:00
  duty.split: >
    duty.split_credit > 0:00 and not duty.augmented and not duty.extended and not duty.after_reduced_rest
    and not duty.rest_was_cut
  duty.standby_loss: >
    max(duty.airport_standby - 4:00, 0:00)
    + max(duty.whole_standby - duty.standby_asleep - (8:00 if duty.augmented or duty.split else 6:00), 0:00)

  # Reserve, CS FTL.1.230. A spell of reserve runs on until 8 hours are free or protected.
  duty.call_from_reserve: >
    previous(duty.contact, duty.contact)
    if not stated(duty.contact) and previous(duty.is_idle_reserve and stated(duty.contact), false) else duty.contact
  duty.in_reserve_spell: >
    duty.free_time < 8:00 and previous(duty.protected < 8:00, false)
    and (previous(duty.reserve > 0:00, false) or previous(duty.in_reserve_spell, false))
  duty.reserve_spell_start: previous(duty.reserve_spell_start, duty.start) if duty.in_reserve_spell else duty.start

  # The maximum FDP, with all that raises and lowers it.
  duty.unextended_fdp: >
    duty.augmented_fdp if duty.augmented else duty.basic_fdp + (duty.split_credit if duty.split else 0:00)
  duty.planned_fdp: duty.extended_fdp if duty.extended and duty.can_extend else duty.unextended_fdp
  duty.adjustment: duty.cabin_credit - duty.standby_loss - duty.shortfall
  duty.standby_capped: >
    duty.airport_standby > 0:00 and not duty.augmented and (standby_cap_binds_split_duty or not duty.split)
  duty.standby_cap: max_airport_standby_and_fdp - duty.airport_standby
  duty.max_planned_fdp: >
    min(duty.planned_fdp + duty.adjustment, duty.standby_cap) if duty.standby_capped
    else duty.planned_fdp + duty.adjustment
  duty.unforeseen_time: >
    duty.overrun + (0:00 if not duty.has_discretion
    else max((max_discretion_augmented if duty.pilots_can_rest else max_discretion)
    - (duty.planned_fdp - duty.unextended_fdp), 0:00))
  duty.max_fdp: duty.max_planned_fdp + duty.unforeseen_time
  duty.fdp_without_inflight_rest: >
    min(duty.basic_fdp + duty.cabin_credit - duty.shortfall - max(duty.airport_standby - 4:00, 0:00)
    - max(duty.whole_standby - duty.standby_asleep - 6:00, 0:00), duty.standby_cap)
  duty.cabin_table_key: >
    (duty.fdp_time if cabin_table_by_own_fdp else duty.pilots_fdp) + duty.standby_loss + duty.shortfall
    - duty.unforeseen_time

  # Rotations and time zones, CS FTL.1.235(b).
  # A crew that begins acclimatised far from its base has been away for the table's last column.
  duty.leaves_home: previous(duty.comes_home, true)
  duty.continues_rotation: given(roster.start) and duty.number == 1 and duty.origin != crew.base
  duty.carried_in_zones: >
    zone_difference(duty.report, crew.base, otherwise(history.acclimatised_to, crew.base))
    if duty.continues_rotation else 0:00
  duty.carried_in_start: >
    crew.left_base if stated(crew.left_base)
    else otherwise(history.away_since, duty.report) - (96:00 if duty.carried_in_zones > acclimatised_band else 0:00)
  duty.ends_direction: duty.comes_home if hotel_continues_direction else duty.ends_at_base
  duty.leaves_base: previous(duty.ends_direction, true)
  duty.next_offset: zone_shift(duty.release, crew.base, duty.destination)
  duty.own_offset: zone_shift(duty.report, crew.base, duty.origin)
  duty.offset: >
    duty.own_offset if duty.leaves_base or abs(duty.own_offset) > abs(previous(duty.offset, 0:00))
    else previous(duty.offset, 0:00)
  duty.rotation_zones: >
    max(abs(duty.own_offset), 0:00 if duty.leaves_home else previous(duty.rotation_zones, 0:00),
    duty.carried_in_zones, crew.widest_difference if duty.continues_rotation else 0:00,
    duty.shift if rotation_from_reference_too and (not duty.leaves_home or duty.continues_rotation) else 0:00)
  duty.rotation_start: >
    duty.carried_in_start if duty.continues_rotation
    else duty.report if duty.leaves_home or (not rotation_from_first_report and duty.rotation_zones < zone_rest_from)
    else previous(duty.rotation_start, duty.report)
  duty.far_rotation: duty.rotation_zones >= zone_rest_from
  duty.ends_far_rotation: duty.ends_direction and abs(duty.offset) >= first_of_alternating_from
  duty.last_offset: >
    previous(duty.offset, 0:00) if previous(duty.ends_far_rotation, false) else previous(duty.last_offset, 0:00)
  duty.nights_at_home: >
    (0 if previous(duty.ends_far_rotation, false) else previous(duty.nights_at_home, 0))
    + (duty.nights_before if duty.leaves_base else 0)
  duty.lodged_after_rotation: duty.hotel_at_base and duty.ends_at_base and duty.far_rotation
  duty.lodgings: (0 if duty.after_recovery else previous(duty.lodgings, 0)) + (1 if duty.lodged_after_rotation else 0)

  # Cumulative totals, ORO.FTL.210.
  by_hours: 0 if consecutive_days == "calendar" else 1
  by_dates: 0 if consecutive_days == "rolling" else 1
  duty.bound_by_totals: not (discretion_passes_totals and duty.has_discretion)

totals:
  duty_time:
    level: duty
    history: duty
    add:
      - {from: duty.start, to: duty.report, weight: standby_share, when: duty.standby > 0:00}
      - {from: "min(duty.report, duty.fdp_start) if duty.delayed_twice else duty.report", to: duty.release}
  flight_time: {level: leg, history: block, add: [{from: leg.departure, to: leg.arrival, when: leg.operated}]}
  extensions: {level: duty, add: [{at: duty.report, when: duty.extended}]}

rules:
  max_daily_fdp:
    level: duty
    source: ORO.FTL.205(b)(1)
    source_when:
      ORO.FTL.205(f): duty.has_discretion
      CS FTL.1.225(a)(2): duty.airport_standby > 4:00 or (duty.standby_capped and duty.fdp_time > duty.standby_cap)
      CS FTL.1.225(b)(7): duty.standby_loss > 0:00
      CS FTL.1.235(c)(4): duty.after_reduced_rest
      CS FTL.1.205(c)(2): duty.augmented
      CS FTL.1.205(b): duty.extended and duty.can_extend
      CS FTL.1.220(c): duty.split
      ORO.FTL.205(b)(3): duty.unknown and frm
      ORO.FTL.205(b)(2): duty.unknown
      CS FTL.1.205(d)(1): duty.delay > 0:00 or duty.delayed_twice
    when: duty.is_fdp
    require: duty.fdp_time <= duty.max_fdp
    message: FDP {actual} exceeds {limit} (report {clock(duty.fdp_start, duty.reference)}, {duty.sectors} sector{s})
  max_sectors:
    level: duty
    source: ORO.FTL.205(b)(1)
    source_when:
      ORO.FTL.205(b)(3): duty.unknown and frm
      ORO.FTL.205(b)(2): duty.unknown
    when: sectors_end_with_table
    require: duty.sectors <= (8 if duty.unknown else 10)
    message: The FDP has {actual} sectors, and the table ends at {limit}
  cabin_inflight_rest:
    level: duty
    source: CS FTL.1.205(c)(3)
    when: >
      crew.category == "cabin" and duty.could_use_inflight_rest
      and duty.fdp_time > (duty.fdp_without_inflight_rest + duty.unforeseen_time if duty.augmented else duty.max_fdp)
    require: duty.cabin_rest_taken >= cabin_rest[duty.cabin_table_key, duty.cabin_facility]
    message: >
      In-flight rest of {actual} in a class {duty.cabin_facility} facility does not meet the need for an FDP of
      {duty.fdp_time}: {limit}
  joining_in_flight:
    level: sit
    source: CS FTL.1.205(c)(7)
    when: next(leg.operated and duty.augmented and duty.fdp_time > duty.fdp_without_inflight_rest) and previous(leg.deadhead)
    require: previous(leg.flight) != next(leg.flight) or next(leg.flight) == ""
    message: The crew member begins flight {next(leg.flight)} as a passenger, and may not join its operating crew
  extension_allowed:
    level: duty
    source: ORO.FTL.205(d)
    when: duty.extended
    require: duty.can_extend
    message: >
      No extension is allowed (report {duty.time}, {duty.sectors} sector{s}, {duty.in_wocl} in the WOCL,
      state {duty.state}{", in-flight rest" if duty.augmented else ""})
  extensions_7_days:
    level: duty
    source: ORO.FTL.205(d)(1)
    when: duty.extended
    require: >
      max(by_hours * rolling(extensions, 168:00), by_dates * calendar_days(extensions, 7, crew.base)) <= max_extensions
    message: "{actual} extended FDPs in 7 days exceed {limit}"
  discretion_report:
    level: duty
    source: ORO.FTL.205(f)(4)
    severity: warning
    when: duty.is_fdp and (duty.has_discretion or duty.overrun > 0:00) or duty.rest_was_cut
    require: duty.fdp_time <= duty.max_planned_fdp and not (duty.rest_was_cut and duty.rest_was_short)
    message: The commander must report the longer FDP or shorter rest, and the authority be told if it is over 1:00
  night_sectors:
    level: duty
    source: CS FTL.1.205(a)(1)
    when: duty.follows_night or (first_night_is_capped and next(duty.follows_night, false))
    require: max(duty.sectors, duty.earlier_night_sectors) <= max_night_sectors
    message: "{actual} sectors on one of consecutive night duties exceed {limit}"

  duty_7_days:
    level: duty
    source: ORO.FTL.210(a)(1)
    when: duty.bound_by_totals
    require: >
      max(by_hours * rolling(duty_time, 168:00), by_dates * calendar_days(duty_time, 7, crew.base)) <= max_duty_7_days
    message: Duty of {actual} in 7 days exceeds {limit}
  duty_14_days:
    level: duty
    source: ORO.FTL.210(a)(2)
    when: duty.bound_by_totals
    require: >
      max(by_hours * rolling(duty_time, 336:00), by_dates * calendar_days(duty_time, 14, crew.base)) <= max_duty_14_days
    message: Duty of {actual} in 14 days exceeds {limit}
  duty_28_days:
    level: duty
    source: ORO.FTL.210(a)(3)
    when: duty.bound_by_totals
    require: >
      max(by_hours * rolling(duty_time, 672:00), by_dates * calendar_days(duty_time, 28, crew.base)) <= max_duty_28_days
    message: Duty of {actual} in 28 days exceeds {limit}
  block_28_days:
    level: leg
    source: ORO.FTL.210(b)(1)
    when: leg.operated and duty.bound_by_totals
    require: >
      max(by_hours * rolling(flight_time, 672:00), by_dates * calendar_days(flight_time, 28, crew.base))
      <= max_block_28_days
    message: Flight time of {actual} in 28 days exceeds {limit}
  block_year:
    level: leg
    source: ORO.FTL.210(b)(2)
    when: leg.operated and duty.bound_by_totals
    require: calendar_years(flight_time, 1, crew.base) <= max_block_year
    message: Flight time of {actual} in the calendar year exceeds {limit}
  block_12_months:
    level: leg
    source: ORO.FTL.210(b)(3)
    when: leg.operated and duty.bound_by_totals
    require: calendar_months(flight_time, 12, crew.base) <= max_block_12_months
    message: Flight time of {actual} in 12 calendar months exceeds {limit}

  max_standby:
    level: duty
    source: CS FTL.1.225(b)(1)
    when: duty.standby > 0:00
    require: duty.whole_standby <= max_standby
    message: Standby of {actual} exceeds {limit}
  awake_time:
    level: duty
    source: CS FTL.1.225(b)(2)
    when: awake_time_is_a_limit and duty.standby > 0:00 and duty.is_fdp
    require: duty.on_blocks - duty.standby_start - duty.standby_asleep <= max_awake
    message: Standby and FDP mean {actual} awake, which exceeds {limit}
  call_out:
    level: duty
    source: CS FTL.1.225(b)(4)
    when: duty.standby > 0:00 and duty.has_work
    require: duty.report - duty.first(leg.arrival) <= call_out_time and duty.contact <= duty.first(leg.arrival)
    message: The standby ended at {duty.first(leg.arrival)} with no call for this duty, so a rest must come first
  reserve_notice:
    level: duty
    source: ORO.FTL.105(20)
    when: >
      duty.has_work and (duty.reserve > 0:00
      or previous(duty.reserve > 0:00, false) and duty.call_from_reserve < duty.start)
    require: duty.report - duty.call_from_reserve >= min_reserve_notice
    message: Notice of {actual} for a duty from reserve is under {limit} (state the call as 'contact')
  reserve_sleep:
    level: duty
    source: CS FTL.1.230(d)
    when: duty.reserve > 0:00
    require: max(24:00 - (duty.first(leg.arrival) - duty.reserve_spell_start), duty.protected) >= 8:00
    message: A reserve day has {actual} without contact, which is under {limit} (state it as 'protected')

  min_rest:
    level: rest
    source: ORO.FTL.235(b)
    source_when:
      ORO.FTL.205(f)(1)(iii): next(duty.rest_was_cut)
      CS FTL.1.235(c): next(duty.after_reduced_rest) or previous(duty.after_reduced_rest)
      ORO.FTL.205(d)(1): previous(duty.extended)
      CS FTL.1.205(c)(6): previous(duty.needs_augmented_rest)
      CS FTL.1.235(b)(3)(ii): previous(duty.needs_zone_rest)
      CS FTL.1.225(b)(4): previous(duty.standby > 0:00 and not duty.is_fdp)
      CS FTL.1.225(a)(1): previous(duty.idle_at_airport)
      ORO.FTL.235(a)(1): previous(duty.comes_home)
      ORO.FTL.235(a)(2): rest.at_base
    description: Owed before an FDP, and after a standby that led to none.
    when: >
      next(duty.is_fdp) or previous(duty.idle_at_airport or duty.standby > 0:00 and not duty.is_fdp)
      and not next(duty.continues_standby)
    require: rest.length >= rest.minimum
    message: Rest of {actual} at {rest.airport} is under {limit} (after {previous(duty.worked)} of duty)
  rest_after_history:
    level: duty
    source: ORO.FTL.235(b)
    source_when: {ORO.FTL.235(a)(1): duty.origin == crew.base}
    description: The rest before the first FDP, as far as the earlier totals show it.
    when: duty.number == 1 and duty.is_fdp and given(history.last_release)
    require: >
      duty.start - history.last_release >= (min_rest_away if duty.reduced_rest
      else max(history.last_duty, min_rest_at_base if duty.origin == crew.base else min_rest_away))
    message: The earlier totals leave a rest of {actual} at most, which is under {limit}
  reduced_rests:
    level: duty
    source: CS FTL.1.235(c)(5)
    when: duty.after_reduced_rest
    require: duty.reduced_rests <= max_reduced_rests
    message: "{actual} reduced rests between two recovery rests exceed {limit}"
  recovery_rest:
    level: duty
    source: ORO.FTL.235(d)
    require: duty.release - duty.recovered_at <= max_between_recovery_rests
    message: "{actual} since the last recovery rest exceeds {limit}"
  two_local_days:
    level: duty
    source: ORO.FTL.235(d)
    description: Tested on the last duty of each calendar month that the roster covers whole.
    when: >
      given(roster.start) and otherwise(roster.start, duty.start) <= duty.month
      and otherwise(roster.end, duty.start) >= duty.month_end and next(duty.start, duty.month_end) >= duty.month_end
    require: duty.long_rests + duty.long_rests_after >= 2
    message: The month has {actual} recovery rest{s} of two local days, and needs {limit}
  new_base_rest:
    level: rest
    source: CS FTL.1.200(b)
    when: next(duty.new_base)
    require: rest.length >= 72:00 and next(duty.nights_before) >= 3
    message: Rest of {rest.length} before the first duty at a new base needs 72:00 and 3 local nights
  early_after_late:
    level: rest
    source: CS FTL.1.235(a)(1)
    when: rest.at_base and next(duty.flies_early and duty.awaits_local_night)
    require: next(duty.nights_before) >= 1
    message: There is no local night between a late finish or night duty and an early start
  rest_after_disruption:
    level: duty
    source: CS FTL.1.235(a)(2)
    when: >
      short_recovery_is_a_breach and (duty.number > 1 or given(history.last_release)) and duty.after_two_nights
      and duty.earlier_disruptions >= 4
    require: (duty.free_time if duty.number > 1 else duty.start - history.last_release) >= min_rest_after_disruption
    message: Recovery rest of {actual} after {duty.earlier_disruptions} disruptive duties is under {limit}
  zone_rest:
    level: rest
    source: CS FTL.1.235(b)(3)(i)
    when: previous(duty.comes_home) and previous(duty.far_rotation)
    require: >
      next(duty.nights_before) >= previous(zone_nights[duty.rotation_zones, duty.release - duty.rotation_start])
    message: >
      Rest at base has {actual} local night{s}, and needs {limit} after a rotation with a time difference of
      {previous(duty.rotation_zones)}
  hotel_for_zone_rest:
    level: duty
    source: CS FTL.1.235(b)(3)(ii)
    when: duty.lodged_after_rotation
    require: duty.lodgings <= 1
    message: A hotel at base replaces the time-zone rest {actual} times between two recovery rests, and may only once
  east_west:
    level: duty
    source: CS FTL.1.235(b)(4)
    description: Tested on each duty that ends far from base, on the other side from the rotation before.
    when: abs(duty.next_offset) >= zone_rest_from and hours(duty.next_offset) * hours(duty.last_offset) < 0
    require: duty.nights_at_home >= 3
    message: There are {actual} local night{s} at base between eastward and westward rotations, and {limit} are needed

  # What cannot be true.
  inflight_rest_fits_leg:
    level: leg
    severity: input
    when: stated(leg.inflight_rest)
    require: leg.inflight_rest <= leg.block
    message: inflight_rest is {actual}, on a flight time of {limit}; state it on the sector where it is taken
  airborne_fits_leg:
    level: leg
    severity: input
    when: stated(leg.airborne)
    require: leg.airborne <= leg.block
    message: airborne is {actual}, on a flight time of {limit}; correct one of them
  airborne_delay_fits_leg:
    level: leg
    severity: input
    when: leg.airborne_delay > 0:00
    require: leg.airborne_delay < (leg.airborne if stated(leg.airborne) else leg.block)
    message: airborne_delay is {actual}, in a flight of {limit}; give the actual arrival, which includes the delay
  second_notice_precedes_report:
    level: duty
    severity: input
    when: stated(duty.second_notice)
    require: duty.second_notice <= duty.reported
    message: second_notice is {actual}, after the report at {limit}; give the time of the notice
  protected_fits_day:
    level: duty
    severity: input
    when: stated(duty.protected)
    require: duty.protected <= 24:00
    message: protected is {actual}; give the hours without contact in each day of reserve
  disruptive_duties_is_a_count:
    level: roster
    severity: input
    when: stated(crew.disruptive_duties)
    require: crew.disruptive_duties >= 0 and floor(crew.disruptive_duties) == crew.disruptive_duties
    message: disruptive_duties is {crew.disruptive_duties}; give a whole number from 0
