# Each reading in each of its values, and what the carrier sets at its extremes. A case without `set` has the default.
# A line's times are those of the FDP unless it says more.
schema: 1
base: CLT
set: {report_time: "0:00", release_time: "0:00"}
cases:
  # Clocks and theaters
  - {name: the lower of both clocks, days: &west {1: CLT-LAX 08:00+5:00, 3: LAX-SFO 06:30+1:00}, expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - {name: the base's clock, set: {table_clock: base}, days: *west, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: the series' clock, set: {table_clock: series}, days: *west, expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: two hops leave the theater, days: &hops {1: CLT-LAX 08:00+5:00, 2: LAX-HNL 08:00+6:00, 3: HNL-OGG 05:00+1:00},
     expect: legal, limits: {max_daily_fdp: "13:30"}}
  - {name: unless it follows each FDP, set: {theater_follows_each_fdp: true}, days: *hops, expect: legal,
     limits: {max_daily_fdp: "14:00"}}
  - {name: Table A on the acclimated clock, days: &europe {1: CLT-FRA 10:00Z+8:00, 2: FRA-MUC 08:00+1:00}, expect: legal,
     limits: {max_flight_time: "8:00"}}
  - {name: or at local time, set: {table_a_local_when_unacclimated: true}, days: *europe, expect: legal,
     limits: {max_flight_time: "9:00"}}

  # Delays
  - {name: a delayed report takes the lower row, days: &delayed CLT-ATL 07:00+1:00 scheduled_report=05:00, expect: legal,
     limits: {max_daily_fdp: "12:00"}}
  - {name: or the new one, set: {delayed_report_takes_least: false}, days: *delayed, expect: legal,
     limits: {max_daily_fdp: "14:00"}}
  - {name: the wait is reserve, days: &wait CLT-ATL-CLT 11:00-22:01 scheduled_report=06:00 contact=05:00,
     expect: [max_rap_and_fdp], values: {max_rap_and_fdp: "16:01"}}
  - {name: or still rest, set: {delay_is_reserve: false}, days: *wait, expect: legal}

  # The FDP
  - {name: a return is a segment, days: &return [CLT-CLT 08:00-08:30 diversion, CLT-ATL-CLT 10:00-13:00], expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - {name: or is none, set: {diversions_count: false}, days: *return, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: awaiting more flying runs to release, days: &awaits CLT-BOS 08:00-10:00 release=22:01 awaiting_flying,
     expect: [max_daily_fdp]}
  - {name: or to the landing, set: {awaiting_ends_at_release: false}, days: *awaits, expect: legal,
     values: {max_daily_fdp: "2:00"}}
  - {name: only the night's part of a break counts, expect: legal, values: {max_daily_fdp: "7:00"},
     days: &break [CLT-ATL 22:00-00:30 split_duty accommodation=suitable, ATL-CLT 07:30-09:00]}
  - {name: or all of it, set: {whole_break_counts: true}, days: *break, expect: legal, values: {max_daily_fdp: "5:00"}}
  - {name: an extension after takeoff shares the one, expect: [long_extensions], sources: {long_extensions: 117.19(b)(2)},
     days: &aloft {1: CLT-ATL-CLT 13:00-01:31 discretion actual, 2: CLT-ATL-CLT 13:00-01:40 actual airborne_delay=0:40}}
  - {name: or has its own, set: {long_extension_is_shared: false}, days: *aloft, expect: legal}

  # Augmented crews
  - {name: partly augmented is Table B, days: &partly [CLT-JFK 08:00+2:00, JFK-FRA 14:30+8:00 extra_pilots=1 rest_facility=1],
     expect: [max_daily_fdp, max_flight_time]}
  - {name: or Table C, set: {partly_augmented_uses_table_c: true}, days: *partly, expect: legal}
  - name: the scheduled FDP's second half needs the rest too
    days: &early
      - CLT-FRA 08:00+9:00 extra_pilots=1 rest_facility=1 actual
      - FRA-MUC 01:00+1:00 extra_pilots=1 rest_facility=1 scheduled_arrival=2027-01-12T04:00
    expect: [inflight_rest]
  - {name: or only the actual one's, set: {second_half_as_scheduled_too: false}, days: *early, expect: legal}
  - {name: both pilots rest in one cruise, days: &pair CLT-DEN-CLT-DEN 07:00+16:40 extra_pilots=1 rest_facility=1,
     expect: [inflight_rest]}
  - {name: or each in another, set: {rest_in_one_segment: false}, days: *pair, expect: legal}

  # Reserve
  - {name: the deduction comes off reserve and FDP, history: {acclimatised_to: FRA}, expect: legal,
     days: &called [standby 17:00-20:00, CLT-ATL 20:00-21:00], limits: {max_rap_and_fdp: "12:30"}}
  - {name: or does not, set: {rap_deduction: false}, history: {acclimatised_to: FRA}, days: *called, expect: legal,
     limits: {max_rap_and_fdp: "13:00"}}
  - {name: 30 hours are due at report too, expect: [weekly_rest],
     days: &week {1 to 6: CLT-ATL-CLT 08:00-11:00, 7: [standby 02:00-04:00, CLT-ATL 04:00-05:00]}}
  - {name: or only as the reserve begins, set: {weekly_rest_at_report_too: false}, days: *week, expect: legal}
  - {name: an FDP that begins in the WOCL needs no more notice, expect: legal,
     days: &dawn [reserve 08:00-19:00, CLT-ATL 05:00-07:00 contact=19:00]}
  - {name: unless the carrier says so, set: {notice_inside_wocl_too: true}, days: *dawn, expect: [wocl_notice]}

  # Rest
  - {name: an hour to the hotel leaves 8 for sleep, days: &short [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00], expect: legal}
  - {name: a minute more does not, set: {hotel_travel: "1:01"}, days: *short, expect: [min_rest], limits: {min_rest: "10:02"}}
  - {name: a deadhead runs from report, days: &seat [CLT-HNL 08:00+13:30 report=07:00 deadhead, HNL-OGG 06:59+1:00 report=06:59],
     expect: [rest_after_deadhead], limits: {rest_after_deadhead: "14:30"}}
  - {name: or is its time in the seat, set: {deadhead_from_report: false}, days: *seat, expect: legal}
  - name: a trip goes far by deadhead too
    days: &posted {1: CLT-FRA 10:00Z+8:00 deadhead, 5: FRA-MUC-FRA 10:00+3:00, 9: FRA-CLT 10:00Z+8:00 deadhead,
                   10: CLT-ATL 12:00+1:00}
    expect: [rest_after_long_trip]
  - {name: or only in FDPs, set: {long_trip_from_base: false}, days: *posted, expect: legal}
  - {name: of which a series still counts, set: {long_trip_from_base: false}, expect: [rest_after_long_trip],
     days: {1: CLT-LAX 08:00+5:00, 2: LAX-HNL 08:00+6:00, 8: HNL-LAX 08:00+5:00, 9: LAX-CLT 08:00+5:00, 10: CLT-ATL 12:00+1:00}}
  - {name: passing through base is a return, expect: [work_after_long_trip],
     days: &through {1: CLT-FRA 10:00Z+8:00, 9: [FRA-CLT 10:00Z+7:00, CLT-ATL 18:00Z+1:00]}}
  - {name: or is none, set: {transit_is_return: false}, days: *through, expect: legal}

  # Nights and days
  - {name: the WOCL on either clock, days: &coast {1: CLT-LAX 08:00+5:00, 3 to 6: LAX-SFO-LAX 04:00-07:00},
     expect: [consecutive_nights]}
  - {name: or on the base's, set: {wocl_on_both_clocks: false}, days: *coast, expect: legal}
  - {name: ground duty does not end a run, expect: [consecutive_nights],
     days: &run {1 to 3: &night CLT-ATL-CLT 22:00-03:00, 4: ground 13:00-18:00, 5: *night}}
  - {name: unless any night off does, set: {night_off_ends_run: true}, days: *run, expect: legal}
  # The last 24 hours free began at 21:00 on day 0 at base, which is day 1 in UTC.
  - {name: a day off is due on both calendars, category: cabin, expect: [cabin_day_off],
     days: &six {1 to 6: CLT-ATL-CLT 21:00-23:00, 7: CLT-ATL 10:00-11:00}}
  - {name: on the base's, category: cabin, set: {calendar_day: base}, days: *six, expect: [cabin_day_off]}
  - {name: or in UTC, category: cabin, set: {calendar_day: utc}, days: *six, expect: legal}

  # Flight attendants
  - {name: an overrun earns the longer rest, category: cabin, expect: [cabin_rest], limits: {cabin_rest: "12:00"},
     days: &overrun [CLT-ATL-CLT 06:00-21:00 actual scheduled_arrival=19:00, CLT-ATL 08:00-09:00]}
  - {name: or the schedule decides, category: cabin, set: {cabin_rest_by_actual_too: false}, days: *overrun, expect: legal}
  - {name: standby counts, category: cabin, days: &standby [standby 06:00-12:00, CLT-SFO 12:00+8:01], expect: [cabin_duty]}
  - {name: or does not, category: cabin, set: {cabin_standby_is_duty: false}, days: *standby, expect: legal}
  - {name: rest is due after ground duty, category: cabin, days: &class [ground 12:00-22:00, CLT-ATL 07:59-09:00],
     expect: [cabin_rest], sources: {cabin_rest: 121.467(b)(10)}}
  - {name: or only after a duty period, category: cabin, set: {cabin_rest_before_flying: false}, days: *class, expect: legal}
  - {name: a deadhead alone is no duty period, category: cabin, days: &ride CLT-HKG 10:00+16:00 deadhead, expect: legal}
  - {name: unless the carrier says so, category: cabin, set: {cabin_deadhead_is_duty: true}, days: *ride, expect: [cabin_duty]}

  # What the carrier sets, at its extremes
  - {name: no flight is all cruise, set: {outside_cruise: "0:00"}, expect: [inflight_rest],
     days: CLT-DEN 18:00+3:30 report=07:00 extra_pilots=1 rest_facility=1}
  - {name: no bed is at the gate, set: {break_travel: "0:00"}, expect: [max_daily_fdp], ignore: [max_flight_time],
     days: [CLT-ATL 21:00-23:00 split_duty accommodation=suitable, ATL-CLT 02:00-10:00]}
  - {name: a delay is no planned break, set: {plan_split_duty: true, break_accommodation: suitable}, expect: [max_daily_fdp],
     days: [CLT-ATL 21:00-23:00 actual, ATL-CLT 06:00-09:30]}
  - {name: one that was scheduled is, set: {plan_split_duty: true, break_accommodation: suitable}, expect: legal,
     days: [CLT-ATL 21:00-23:00 actual scheduled_break=5:00, ATL-CLT 06:00-09:30]}
  - {name: no duty break makes sits into rests, set: {duty_break: "0:00"}, days: CLT-ATL-CLT 08:00-11:00, expect: [min_rest]}
  - {name: nor cuts a deadhead short, set: {duty_break: "0:00"}, expect: [rest_after_deadhead],
     days: [CLT-LAX 08:00+7:00 deadhead, LAX-HNL 13:00+7:00 deadhead, HNL-OGG 05:00+1:00]}
  - {name: nor parts it from the FDP before it, set: {duty_break: "0:00"}, expect: [rest_after_deadhead],
     days: &parted [CLT-LAX 08:00+5:00, LAX-HNL 14:00+6:00 deadhead, HNL-OGG 06:00+1:00], limits: {rest_after_deadhead: "15:00"}}
  - {name: unless that is approved, set: {duty_break: "0:00", deadhead_gap: "0:00"}, days: *parted, expect: legal}
  - {name: a long duty break hides no notice, set: {duty_break: "999:00"}, expect: [wocl_notice],
     days: [reserve 00:00-12:00, CLT-ATL-CLT 23:00-03:00]}
  - {name: nor the rest after a long trip, set: {duty_break: "999:00"}, expect: [work_after_long_trip],
     days: {1: CLT-FRA 10:00Z+8:00, 9: FRA-CLT 10:00Z+8:00, 10: ground 08:00-12:00}}
  - {name: long report and release times yield to stated ones, set: {report_time: "9:00", release_time: "9:00"},
     days: CLT-ATL 12:00-13:01 report=03:00 release=13:01, expect: [max_daily_fdp], limits: {max_daily_fdp: "9:00"}}
