# The maximum daily flight duty period, ORO.FTL.205(b), with all that other topics add to it or take from it.
parameters:
  sectors_end_with_table: {value: true, description: "U9: more sectors than the table has columns are illegal."}

tables:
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

define:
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
  duty.max_fdp: duty.max_planned_fdp + duty.unforeseen_time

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

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: U9, days: &eleven MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN 08:00+9:00, expect: [max_sectors]}
    - {name: U9 by the last column, set: {sectors_end_with_table: false}, days: *eleven, expect: legal}
