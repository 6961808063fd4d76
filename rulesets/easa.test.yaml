# Each provision at its edge, and each unsettled point in its other reading. Published examples are in
# easa.published.test.yaml. A line's times are those of the FDP unless it says more.
schema: 1
base: MAD
set: {report_time: "0:00", release_time: "0:00"}
cases:
  # Nothing is credited unless it is marked or planned.
  - {name: no extension by default, days: &long MAD-LOS-MAD 07:00+13:30, expect: [max_daily_fdp]}
  - {name: a planned one, set: {plan_extensions: true}, days: *long, expect: legal}
  - {name: which owes its rest, set: {plan_extensions: true}, days: [*long, MAD-BCN 11:59-13:00], expect: [min_rest]}
  - {name: no split duty by default, days: &split [MAD-BCN 06:00-08:00, BCN-LOS 12:00-20:00], expect: [max_daily_fdp]}
  - {name: a planned one, set: {plan_split_duty: true, break_accommodation: basic}, days: *split, expect: legal}
  - {name: no reduced rest by default, set: {frm: true}, days: &cut [MAD-LOS 06:00-19:00, LOS-MAD 06:00-11:00],
     expect: [min_rest]}
  - {name: a planned one, set: {frm: true, plan_reduced_rest: true}, days: *cut, expect: legal}
  - {name: none without FRM, days: [MAD-LOS 06:00-19:00, LOS-MAD 06:00-11:00 reduced_rest], expect: [min_rest]}
  - {name: no discretion in a plan, days: MAD-LOS-MAD 07:00+13:30 discretion, expect: [max_daily_fdp]}
  - {name: no overrun in a plan, days: MAD-LOS 07:00+13:30 airborne_delay=0:30, expect: [max_daily_fdp]}

  # Extensions
  - {name: five sectors may not touch the WOCL, days: MAD-BCN-MAD-BCN-MAD-BCN 13:29-02:01 extension,
     expect: [extension_allowed, max_daily_fdp]}
  - {name: none in the unknown state, days: {1: MAD-BKK 08:00+11:00, 4: BKK-SIN 13:30+2:00 extension},
     expect: [extension_allowed]}
  - {name: none with in-flight rest, days: MAD-GRU 08:00+14:00 extension extra_pilots=1 rest_facility=1,
     expect: [extension_allowed]}
  - {name: none with a split duty, days: [MAD-BCN 07:00-08:00 split_duty accommodation=basic extension, BCN-LOS 13:00-21:01],
     expect: [max_daily_fdp], limits: {max_daily_fdp: "14:00"}}
  - name: between two extensions the additions are summed
    days: [MAD-BCN-MAD 07:00-17:00 extension, MAD-BCN-MAD 08:59-12:00 extension, MAD-BCN 08:00-09:00]
    expect: legal
    limits: {min_rest: "16:00"}

  # Discretion and delays
  - {name: three hours when augmented, days: MAD-GRU 08:00+19:00 extra_pilots=1 rest_facility=1 discretion actual,
     expect: legal, limits: {max_daily_fdp: "20:00"}}
  - {name: unused discretion needs no report, days: MAD-BCN 08:00-09:00 discretion actual, expect: legal, warns: []}
  - {name: a delay after the last take-off, days: MAD-LOS 07:00+15:40 discretion actual airborne_delay=0:40,
     expect: legal, warns: [discretion_report]}
  - {name: but not before it, days: [MAD-LOS 07:00+9:00 actual airborne_delay=0:40, LOS-MAD 16:30+4:00],
     expect: [max_daily_fdp]}
  - {name: the commander cuts a rest to 10:00, expect: legal, limits: {min_rest: "10:00"}, warns: [discretion_report],
     days: [MAD-LOS-MAD 07:00-21:00 discretion actual, MAD-BCN 07:00-08:00 reduced_rest actual]}
  - {name: a short delay keeps the first limit, days: MAD-LOS 08:59+6:00 scheduled_report=05:00, expect: legal,
     limits: {max_daily_fdp: "12:00"}}
  - {name: even a better one, days: MAD-LOS 16:59+6:00 scheduled_report=13:00, expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: four hours take the lower, days: MAD-LOS 17:00+6:00 scheduled_report=13:00, expect: legal,
     limits: {max_daily_fdp: "11:00"}}
  - {name: ten undisturbed hours start afresh, days: MAD-LOS 07:00+6:00 scheduled_report=21:00 undisturbed, expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - name: after a second notice the FDP has begun
    days: &twice MAD-LOS 15:00-21:00 scheduled_report=12:00 first_delayed_report=14:00 second_notice=12:30
    expect: legal
    values: {max_daily_fdp: "7:30"}
    limits: {max_daily_fdp: "12:00"}

  # Split duty
  - {name: six hours need a room, days: &six [MAD-BCN 06:00-07:00 split_duty accommodation=basic, BCN-MAD 13:30-15:00],
     expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: and earn half with one, days: [MAD-BCN 06:00-07:00 split_duty accommodation=suitable, BCN-MAD 17:30-19:00],
     expect: legal, limits: {max_daily_fdp: "18:00"}}
  - {name: so does a break in the WOCL, days: [MAD-BCN 22:00-23:00 split_duty accommodation=basic, BCN-MAD 03:00-04:00],
     expect: legal, limits: {max_daily_fdp: "11:00"}}
  - {name: a break after the last sector earns nothing, expect: legal, limits: {max_daily_fdp: "13:00"},
     days: [MAD-BCN 06:00-07:00 split_duty accommodation=basic, BCN-MAD 12:00-13:00 deadhead]}
  - {name: nor one after a reduced rest, set: {frm: true}, expect: legal, limits: {max_daily_fdp: "12:00"},
     days: [MAD-LOS 07:00-20:00, LOS-ABV 08:00-09:00 reduced_rest split_duty accommodation=basic, ABV-LOS 14:00-15:00]}

  # Cumulative limits
  - {name: 100 hours, history: {totals: {-20 to -2: {block: "95:00"}}}, days: MAD-LOS 08:00+5:00, expect: legal}
  - {name: and a minute, history: {totals: {-20 to -2: {block: "95:00"}}}, days: MAD-LOS 08:00+5:01, expect: [block_28_days]}
  - {name: 1000 hours and a minute, history: {totals: {-300 to -40: {block: "995:00"}}}, days: MAD-LOS 08:00+5:01,
     expect: [block_12_months]}
  - {name: ground duty is never rest, days: [ground 14:00-22:00, MAD-BCN 08:00-09:00], expect: [min_rest]}
  - {name: and starts the FDP that it runs into, days: [ground 07:00-12:00, MAD-LOS 14:00-20:01], expect: [max_daily_fdp]}

  # Standby and reserve
  - {name: standby of 16:00, days: standby 07:00-23:00, expect: legal}
  - {name: and of 16:01, days: standby 07:00-23:01, expect: [max_standby]}
  - {name: 18 hours awake, days: [standby 08:00-14:00, MAD-LOS-MAD 14:00-02:00], expect: legal}
  - {name: and a minute, days: &awake [standby 08:00-14:00, MAD-LOS-MAD 14:00-02:01], expect: [awake_time]}
  - {name: a duty soon after an uncalled standby, days: [standby 08:00-12:00, MAD-BCN 14:01-15:00], expect: [call_out]}
  - {name: rest after standby, days: &rested [standby 07:00-21:00, ground 10:59-12:00], expect: [min_rest]}
  - {name: rest after airport standby, days: [airport_standby 12:00-20:00, ground 07:59-12:00], expect: [min_rest]}
  - {name: rest comes before a standby with a call, days: [ground 12:00-20:00, standby 06:00-10:00, MAD-BCN 10:00-11:00],
     expect: [min_rest]}
  - {name: ten hours of notice, days: [reserve 00:00-14:00, MAD-BCN 14:00-15:00 contact=04:00], expect: legal}
  - {name: a minute less, days: [reserve 00:00-14:00, MAD-BCN 14:00-15:00 contact=04:01], expect: [reserve_notice]}
  - {name: or for a duty long after it, days: [reserve 00:00-14:00, MAD-BCN 23:30+1:00 contact=13:55], expect: [reserve_notice]}
  - {name: no notice stated, days: [reserve 00:00-14:00, MAD-BCN 14:00-15:00], expect: [reserve_notice]}
  - {name: a whole day of reserve, days: reserve 00:00-00:00, expect: [reserve_sleep]}
  - {name: reserve is no recovery rest, days: {1 to 8: reserve 00:00-00:00 protected=8:00}, expect: [recovery_rest]}

  # Rest
  - {name: a hotel at base, days: [MAD-BCN-MAD 17:00-21:00 hotel_at_base, MAD-BCN 07:00-08:00], expect: legal,
     sources: {min_rest: ORO.FTL.235(a)(2)}}
  - name: a third reduced rest
    set: {frm: true}
    days:
      - MAD-LOS 07:00-18:00
      - LOS-ABV 04:30-15:00 reduced_rest
      - ABV-LOS 01:30-12:00 reduced_rest
      - LOS-MAD 22:30-04:00 reduced_rest
    expect: [reduced_rests]
  - {name: the last recovery rest is history, history: {recovery_rest_end: 2027-01-04T09:00}, days: MAD-BCN 08:00-09:01,
     expect: [recovery_rest]}
  - {name: so are disruptive duties, crew: {disruptive_duties: 3}, expect: [rest_after_disruption],
     days: {1: MAD-BCN-MAD 05:30-09:00, 3: MAD-BCN 09:00-10:00}}
  - {name: and acclimatisation, history: {acclimatised_to: JFK, away_since: 2027-01-08T20:00}, days: MAD-BCN 12:00-13:00,
     expect: legal, sources: {max_daily_fdp: ORO.FTL.205(b)(2)}}
  - {name: a part of a month is not tested, period: 1 to 20, expect: legal,
     days: {1 to 5: &office ground 09:00-16:00, 7 to 11: *office, 13 to 17: *office, 19 to 20: *office}}
  - {name: a new base, days: {1: *office, 4: MAD-BCN 16:00-17:00 new_base}, expect: legal}
  - {name: a minute too soon, days: {1: *office, 4: MAD-BCN 15:59-17:00 new_base}, expect: [new_base_rest]}
  - {name: an early start after a night, days: {1: MAD-BCN-MAD 01:00-05:00, 2: MAD-BCN 05:59-07:00},
     expect: [early_after_late]}

  # Time zones
  - name: a hotel at base replaces the nights once
    days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00 hotel_at_base, 3: MAD-JFK 10:00+8:00}
    expect: legal
    limits: {min_rest: "14:00"}
  - name: but not twice
    days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00 hotel_at_base, 3: MAD-JFK 10:00+8:00, 4: JFK-MAD 09:00Z+7:00 hotel_at_base}
    expect: [hotel_for_zone_rest]
  - name: west then east after two nights
    days: &both {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00, 4: MAD-KHI 10:00+8:00, 5: KHI-MAD 09:00Z+8:00}
    expect: [east_west]
  - name: and after three
    days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00, 5: MAD-KHI 10:00+8:00, 6: KHI-MAD 09:00Z+8:00}
    expect: legal
  - name: west twice after two
    days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00, 4: MAD-JFK 10:00+8:00, 5: JFK-MAD 09:00Z+7:00}
    expect: legal
  - {name: ground duty does not use up the 14 hours, days: [MAD-JFK 10:00+8:00, ground 23:00-00:00, JFK-MAD 12:00+7:00],
     expect: [min_rest], limits: {min_rest: "14:00"}}

  # Unsettled points: the default, then the other reading.
  - {name: U2, days: &week {1 to 5: ground 08:00-20:00, 8: ground 06:00-07:00}, expect: [duty_7_days]}
  - {name: U2 by dates, set: {consecutive_days: calendar}, days: *week, expect: legal}
  - {name: U3, days: &stay {1: MAD-BKK 08:00+11:00, 2: BKK-CNX 19:00+1:00, 3: CNX-BKK 19:00+12:00}, expect: [max_daily_fdp]}
  - {name: U3 restarted, set: {report_in_b_restarts_clock: true}, days: *stay, expect: legal}
  - {name: U4, base: LIS, days: &athens {1 to 2: ATH-SKG-ATH-SKG-HER-ATH 05:30-11:00}, expect: [night_sectors]}
  - {name: U4 on one clock, base: LIS, set: {second_clock: false}, days: *athens, expect: legal}
  - {name: U5, base: AKL, date: 2027-07-12, days: HNL-OGG 05:00+1:00, expect: legal, limits: {max_daily_fdp: "12:00"}}
  - {name: U5 the long way, base: AKL, date: 2027-07-12, set: {shorter_way_round: false}, days: HNL-OGG 05:00+1:00,
     expect: legal, limits: {max_daily_fdp: "11:00"}}
  - {name: U6, days: &sharp {1 to 2: MAD-BCN-MAD-BCN-PMI-MAD 18:00-02:00}, expect: [night_sectors]}
  - {name: U6 a late finish, set: {release_at_0200_is_night: false}, days: *sharp, expect: legal}
  - {name: U7, days: &earlies {1 to 4: ground 05:30-09:00, 6: MAD-BCN 09:00-10:00}, expect: [rest_after_disruption]}
  - {name: U7 FDPs only, set: {any_duty_disrupts: false}, days: *earlies, expect: legal}
  - {name: U8, days: &nights {1: MAD-BCN-MAD-BCN-PMI-MAD 23:00-07:00, 2: MAD-BCN 23:00-03:00}, expect: [night_sectors]}
  - {name: U8 from the second, set: {first_night_is_capped: false}, days: *nights, expect: legal}
  - {name: U9, days: &eleven MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN 08:00+9:00, expect: [max_sectors]}
  - {name: U9 by the last column, set: {sectors_end_with_table: false}, days: *eleven, expect: legal}
  - {name: U10 on the floor, set: {extension_adds_to_full_rest: false}, expect: legal, limits: {min_rest: "14:00"},
     days: [MAD-LOS-MAD 07:00-21:00 extension, MAD-BCN 11:00-12:00]}
  - {name: U10 unused, set: {unused_extension_counts: false}, days: {1 to 3: MAD-BCN-MAD 07:00-12:00 extension}, expect: legal}
  - {name: U11 by blocks, set: {long_sector_is_airborne: false}, days: MAD-GRU 08:00+9:10 extra_pilots=1 rest_facility=1,
     expect: legal, limits: {max_daily_fdp: "17:00"}}
  - {name: U12, days: &home [LOS-MAD 08:00-20:00 extra_pilots=1 rest_facility=1, MAD-BCN 08:00-09:00], expect: [min_rest]}
  - {name: U12 away only, set: {long_rest_at_base_too: false}, days: *home, expect: legal}
  - {name: U13, category: cabin, expect: [cabin_inflight_rest],
     days: &pieces MAD-LOS-MAD 07:00+15:00 extra_pilots=2 rest_facility=1 inflight_rest=1:30}
  - {name: U13 in pieces, category: cabin, set: {cabin_rest_in_one_piece: false}, days: *pieces, expect: legal}
  - {name: U13 by the pilots' FDP, category: cabin, set: {cabin_table_by_own_fdp: false, cabin_early_report: "0:15"},
     days: MAD-GRU 08:00+16:00 extra_pilots=1 rest_facility=1 inflight_rest=2:15, expect: legal}
  - {name: U14 as first planned, set: {second_notice_takes_least: false}, days: *twice, expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - {name: U15 in part, set: {basic_accommodation_earns_part: true}, days: *six, expect: legal, limits: {max_daily_fdp: "16:00"}}
  - {name: U16, expect: legal, limits: {max_daily_fdp: "13:00"},
     days: &capped [airport_standby 06:00-09:00, MAD-BCN 09:00-10:00 split_duty accommodation=basic, BCN-MAD 14:30-16:00]}
  - {name: U16 lifted, set: {standby_cap_binds_split_duty: false}, days: *capped, expect: legal, limits: {max_daily_fdp: "15:00"}}
  - {name: U17 as procedure, set: {awake_time_is_a_limit: false}, days: *awake, expect: legal}
  - {name: U18 the floor, set: {standby_sets_rest: false}, days: *rested, expect: legal}
  - {name: U19, days: &far [MAD-LOS 08:00-20:00 hotel_travel=1:00, LOS-MAD 08:00-14:00], expect: [min_rest]}
  - {name: U19 on the floor, set: {travel_adds_to_full_rest: false}, days: *far, expect: legal}
  - {name: U20, days: &gaps [MAD-BCN 07:00-16:00, ground 01:00-05:00, BCN-MAD 16:00-17:00], expect: [min_rest]}
  - {name: U20 the last duty only, set: {short_gaps_add_up: false}, days: *gaps, expect: legal}
  - {name: U21, date: 2027-02-01, period: 1 to 28, expect: [two_local_days],
     days: &leave {14 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
  - {name: U21 two weeks of leave, date: 2027-02-01, period: 1 to 28, expect: legal,
     days: {15 to 18: *office, 20 to 24: *office, 26 to 28: *office}}
  - {name: U21 at the month's end, date: 2027-02-01, period: 1 to 28, expect: legal,
     days: {1 to 4: *office, 6 to 9: *office, 11 to 14: *office}}
  - {name: U21 from five days, date: 2027-02-01, period: 1 to 28, set: {leave_counts_twice_from: 5}, days: *leave, expect: legal}
  - {name: U20 three hours off are no duty, days: [MAD-BCN-MAD 06:00-13:00, ground 16:00-20:00, MAD-BCN 08:00-09:00],
     expect: legal, values: {duty_7_days: "12:00"}}
  - {name: U20 a minute less is, days: [MAD-BCN-MAD 06:00-13:01, ground 16:00-20:00, MAD-BCN 08:00-09:00],
     expect: [min_rest], limits: {min_rest: "14:00"}}
  - {name: U20 from four hours, set: {least_gap_off_duty: "4:00"}, expect: [min_rest],
     days: [MAD-BCN-MAD 06:00-13:00, ground 16:00-20:00, MAD-BCN 08:00-09:00]}
  - {name: U21 twice, date: 2027-02-01, period: 1 to 28, set: {long_rest_counts_once: false}, days: *leave, expect: legal}
  - {name: U22 no breach and no recovery, set: {short_recovery_is_a_breach: false}, days: *earlies, expect: legal,
     values: {recovery_rest: "124:30"}}
  - {name: U23, expect: [zone_rest], limits: {zone_rest: 3},
     days: &late {1: MAD-LIS 10:00+1:00, 3: LIS-JFK 10:00+8:00, 4: JFK-MAD 10:00Z+7:00, 6: MAD-BCN 12:00-13:00}}
  - {name: U23 from the first long FDP, set: {rotation_from_first_report: false}, days: *late, expect: legal}
  - {name: U23 from the reference, expect: [zone_rest],
     days: &round {1: MAD-DOH 08:00+6:00, 2: DOH-PDL 08:00+9:00, 3: PDL-MAD 08:00+3:00, 4: MAD-BCN 12:00-13:00}}
  - {name: U23 from base only, set: {rotation_from_reference_too: false}, days: *round, expect: legal}
  - {name: U24, days: &onward {1: MAD-JFK 10:00+8:00, 2: [JFK-BOS 12:00+1:00, BOS-JFK 00:00+1:00]}, expect: [min_rest]}
  - {name: U24 between the ends, set: {zone_rest_from_base_too: false}, days: *onward, expect: legal}
  - {name: U24 positioning, days: &moved [MAD-JFK 10:00+8:00 deadhead, JFK-BOS 23:00+1:00], expect: [min_rest]}
  - {name: U24 FDPs only, set: {zone_rest_after_positioning: false}, days: *moved, expect: legal}
  - {name: U25 from seven hours, set: {first_of_alternating_from: "7:00"}, days: *both, expect: legal}
  - {name: U26, days: &over {1 to 5: ground 07:00-19:00, 6: MAD-BCN 08:00-09:00 discretion actual}, expect: [duty_7_days]}
  - {name: U26 passing the totals, set: {discretion_passes_totals: true}, days: *over, expect: legal}
  - {name: U26 the 14 hours, set: {frm: true}, days: &short [MAD-JFK 10:00+8:00, JFK-BOS 00:00+1:00 reduced_rest],
     expect: [min_rest]}
  - {name: U26 reduced, set: {frm: true, long_haul_rest_is_reducible: true}, days: *short, expect: legal}
  - {name: U24 a far sector, days: &via [MAD-DEL 07:00+7:00, DEL-DXB 19:30+3:00, DXB-MAD 08:30+7:00], expect: [min_rest],
     limits: {min_rest: "14:00"}}
  - {name: U24 by the ends only, set: {zone_rest_by_sector_too: false}, days: *via, expect: legal}
  - {name: U25 a hotel between west and east, expect: [east_west],
     days: &lodged {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00 hotel_at_base, 3: MAD-KHI 10:00+8:00}}
  - {name: U25 as one rotation, set: {hotel_continues_direction: true}, days: *lodged, expect: legal}
  - {name: U27, category: cabin, set: {cabin_early_report: "0:15"}, expect: [max_daily_fdp], limits: {max_daily_fdp: "13:00"},
     days: &briefed [ground 07:00-08:00, MAD-LOS-MAD 09:00-20:15]}
  - {name: U27 nor after positioning, category: cabin, set: {cabin_early_report: "0:15"}, expect: [max_daily_fdp],
     days: [MAD-BCN 07:15-08:00 deadhead, BCN-LOS-MAD 09:00-20:15]}
  - {name: U27 after any duty, category: cabin, set: {cabin_early_report: "0:15", cabin_credit_needs_briefing: false},
     days: *briefed, expect: legal}
  - {name: U28, days: &unneeded [MAD-LOS 08:00+11:00 extra_pilots=1 rest_facility=1, LOS-MAD 07:00+6:00], expect: legal}
  - {name: U28 always, set: {inflight_rest_owes_14_hours: always}, days: *unneeded, expect: [min_rest]}
  - {name: U28 a long FDP, days: &longer [MAD-LOS 08:00+11:01 extra_pilots=1 rest_facility=1, LOS-MAD 07:00+6:00],
     expect: [min_rest]}
  - {name: U28 if extended, set: {inflight_rest_owes_14_hours: extended}, days: *longer, expect: legal}
  - {name: U28 extended after standby, set: {inflight_rest_owes_14_hours: extended}, expect: [min_rest],
     days: [standby 10:00-18:00, MAD-LOS 18:00+9:01 extra_pilots=1 rest_facility=1, LOS-MAD 16:00+6:00]}
  - {name: U29, expect: [night_sectors],
     days: &parted [MAD-BCN-MAD-BCN-PMI-MAD 20:00-03:00, ground 15:00-17:00, MAD-BCN 04:59-06:00], ignore: [min_rest]}
  - {name: U29 any duty parts them, set: {only_an_fdp_parts_nights: false}, days: *parted, ignore: [min_rest], expect: legal}
