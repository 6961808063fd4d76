# Rosters as carriers keep them: delays, other work in between, what is carried in, and what cannot be true.
# A line's times are those of the FDP unless it says more.
schema: 1
base: CLT
set: {report_time: "0:00", release_time: "0:00"}
cases:
  # A delayed report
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

  # Extensions
  - {name: scheduled to the limit, days: CLT-ATL 21:00-23:00 report=08:00 discretion actual scheduled_arrival=22:00,
     expect: legal}
  - {name: scheduled a minute past it, days: CLT-ATL 21:00-23:00 report=08:00 discretion actual scheduled_arrival=22:01,
     expect: [scheduled_fdp]}
  - {name: nor does a delay aloft excuse the schedule, expect: [scheduled_fdp],
     days: CLT-ATL-CLT 13:00-01:30 actual airborne_delay=0:30 scheduled_arrival=01:10}
  - {name: nor an early arrival, days: CLT-ATL-CLT 13:00-00:50 actual scheduled_arrival=2027-01-12T01:10, expect: [scheduled_fdp]}
  - {name: reserve is scheduled within its limit too, expect: [scheduled_fdp], sources: {scheduled_fdp: 117.21(c)},
     days: [standby 02:00-10:00, CLT-ATL-CLT 10:00-19:00 discretion actual scheduled_arrival=18:01]}
  - {name: a delay aloft covers no standby after landing, expect: [max_daily_fdp],
     days: [CLT-ATL 08:00-11:00 actual airborne_delay=1:00, airport_standby 11:00-22:30]}
  - {name: airport standby alone is never extended, days: airport_standby 08:00-22:01 discretion actual, expect: [max_daily_fdp]}
  - {name: a delay aloft that passes no limit needs no report, days: CLT-ATL 08:00-10:00 actual airborne_delay=0:40,
     expect: legal, warns: []}
  - {name: one that passes a total does, history: {totals: {-20 to -1: {block: "98:30"}}}, expect: legal,
     days: CLT-ATL 08:00-10:00 actual airborne_delay=0:40, warns: [extension_report], sources: {extension_report: 117.11(c)}}
  - {name: an attendant's delay aloft was not scheduled, category: cabin, expect: legal, warns: [cabin_overrun],
     days: CLT-ATL-CLT 06:00-20:30 actual airborne_delay=0:30}
  - {name: the first flight's schedule does not cover the second, category: cabin, expect: [cabin_duty],
     days: [CLT-FRA 06:00+8:00 actual scheduled_arrival=20:00, FRA-CLT 21:00+9:00]}
  - {name: a late flight excuses no ground duty after it, category: cabin, expect: [cabin_duty],
     days: [CLT-ATL-CLT 06:00-15:00 actual scheduled_arrival=13:00, ground 18:00-20:01]}
  - {name: a cancelled flight leaves an FDP, days: ground 08:00-22:01 awaiting_flying, expect: [max_daily_fdp]}

  # Augmented crews
  - {name: Table C on reserve needs its in-flight rest, expect: [inflight_rest],
     days: [standby 06:00-18:00, CLT-MIA-CLT 18:00-22:01 extra_pilots=1 rest_facility=1]}
  - {name: and after a delay, expect: [inflight_rest],
     days: CLT-MIA-CLT 13:00-22:01 scheduled_report=06:00 extra_pilots=1 rest_facility=1}
  - {name: a third pilot who cannot rest costs no extension, expect: legal, limits: {max_daily_fdp: "16:00"},
     days: CLT-ATL 21:00-23:00 report=08:00 extra_pilots=1 rest_facility=1 discretion actual}
  - {name: which then counts, expect: [long_extensions],
     days: {1 to 2: CLT-CLT 23:00-01:31 report=13:00 extra_pilots=1 rest_facility=1 discretion actual}}
  - {name: attendants under Part 117 need one more for each pilot, category: cabin, set: {cabin_uses_part_117: true},
     days: CLT-NRT 08:00+13:00 extra_pilots=1 rest_facility=1, expect: [max_flight_time]}
  - {name: but no facility, category: cabin, set: {cabin_uses_part_117: true}, expect: legal,
     days: CLT-NRT 08:00+13:00 extra_pilots=1 extra_attendants=1, limits: {max_daily_fdp: "15:00"}}

  # Split duty
  - {name: a break of 3 hours in bed, expect: legal, sources: {max_daily_fdp: "117.15"},
     days: [CLT-ATL 21:00-23:00 split_duty accommodation=suitable, ATL-CLT 03:00-09:00]}
  - {name: which a far hotel cuts, expect: [max_daily_fdp],
     days: [CLT-ATL 20:30-23:00 split_duty accommodation=suitable hotel_travel=1:00, ATL-CLT 03:59-09:00]}

  # Long-call reserve
  - {name: a deadhead does not hide the notice, expect: [wocl_notice],
     days: [reserve 00:00-02:00, CLT-ATL 11:00-12:00 deadhead, ATL-CLT 23:00+4:00 contact=11:30]}
  - {name: nor does a reserve before the roster, days: CLT-ATL-CLT 23:00-03:00 contact=11:01, expect: [wocl_notice]}
  - {name: the notice comes before the rest, days: [reserve 08:00-20:00, CLT-ATL 09:00-10:00 contact=23:01],
     expect: [rest_after_long_call]}
  - {name: by ten hours, days: [reserve 08:00-20:00, CLT-ATL 09:00-10:00 contact=23:00], expect: legal}
  - {name: short call needs a rest after it, days: [reserve 00:00-12:00, standby 21:59-23:00], expect: [min_rest],
     sources: {min_rest: 117.21(e)}}

  # Other work before a rest
  - {name: ground duty does not hide a far hotel, expect: [min_rest], limits: {min_rest: "11:00"},
     days: [CLT-ATL 19:00-20:00 hotel_travel=1:30, ground 20:00-21:00, ATL-CLT 07:30-08:30]}
  - {name: nor does a day of it, expect: [min_rest],
     days: [CLT-ATL 19:00-20:00 hotel_travel=1:30, ground 12:00-21:00, ATL-CLT 07:30-08:30]}
  - {name: nor a long deadhead, expect: [rest_after_deadhead], limits: {rest_after_deadhead: "15:00"},
     days: [CLT-HNL 08:00+15:00 deadhead, ground 18:00-18:15, HNL-OGG 08:59+1:00]}
  - {name: deadheads with no rest between add up, expect: [rest_after_deadhead], limits: {rest_after_deadhead: "20:30"},
     days: [CLT-LAX 08:00+5:00 deadhead, LAX-HNL 19:30+6:00 deadhead, HNL-OGG 12:00+1:00]}
  - {name: a deadhead after five segments is held to their column, expect: [rest_after_deadhead],
     days: [CLT-ATL-CLT-ATL-CLT-ATL 08:00-17:00, ATL-CLT 20:00-21:00 deadhead, CLT-ATL 09:59-11:00]}
  - {name: an attendant's 14 hours are free of ground duty, category: cabin, expect: [cabin_rest],
     days: [CLT-SFO-CLT 06:00-21:00 extra_attendants=1, ground 07:00-12:00 reduced_rest, ground 23:00-23:30]}
  - {name: a deadhead is no rest for an attendant, category: cabin, expect: [cabin_rest],
     days: [CLT-ATL 08:00-09:00, ATL-CLT 18:59-20:00 deadhead]}

  # Long trips
  - {name: over 60 degrees in a series that never lies so far from base, base: LAX, expect: [rest_after_long_trip],
     days: {1: LAX-HNL 08:00+6:00, 3: HNL-SFO 08:00+5:00, 5: SFO-JFK 08:00+5:00, 9: JFK-LAX 08:00+6:00, 10: LAX-SFO 08:00+1:00}}
  - {name: under 60 from end to end, base: LAX, expect: legal,
     days: {1: LAX-HNL 08:00+6:00, 3: HNL-SFO 08:00+5:00, 5: SFO-DEN 08:00+3:00, 9: DEN-LAX 08:00+3:00, 10: LAX-SFO 08:00+1:00}}
  - {name: the night when clocks go forward is a night, date: 2027-03-05, expect: legal,
     days: {1: CLT-FRA 10:00Z+8:00, 8: FRA-CLT 12:00Z+8:00, 11: CLT-ATL 08:00+1:00}}
  - {name: a trip carried in, history: {away_since: 2027-01-04T12:00}, expect: [rest_after_long_trip],
     days: &home {1: FRA-CLT 10:00Z+8:00, 2: CLT-ATL 12:00+1:00}}
  - {name: or as the crew's left_base gives it, crew: {left_base: 2027-01-04T12:59}, days: *home, expect: [rest_after_long_trip]}
  - {name: of just 168 hours, crew: {left_base: 2027-01-04T13:00}, days: *home, expect: legal, warns: []}
  - {name: a crew is abroad from its roster's start, period: -7 to 2, days: *home, expect: [rest_after_long_trip]}
  - {name: a trip of unknown length warns, period: 1 to 2, days: *home, expect: legal, warns: [trip_carried_in]}
  - {name: unless the rest would do, period: 1 to 4, days: {1: FRA-CLT 10:00Z+8:00, 4: CLT-ATL 12:00+1:00}, expect: legal,
     warns: []}
  - {name: the far part was before the roster, crew: {left_base: 2027-01-01T12:00, went_far: true},
     days: &near {1: BOS-CLT 10:00+2:00, 2: CLT-ATL 12:00+1:00}, expect: [rest_after_long_trip]}
  - {name: as the crew's clock may show, crew: {left_base: 2027-01-01T12:00}, history: {acclimatised_to: FRA}, days: *near,
     expect: [rest_after_long_trip]}
  - {name: a long trip at home, crew: {left_base: 2027-01-01T12:00}, days: *near, expect: legal}
  - {name: far and back through base in one duty, crew: {left_base: 2027-01-01T12:00}, expect: [work_after_long_trip],
     days: [BOS-LHR 08:00+6:00 deadhead, LHR-CLT 20:00+8:00 deadhead, ground 23:00-23:30]}
  - {name: through base within 168 hours, days: {1: CLT-FRA 18:00Z+8:00, 8: [FRA-CLT 10:00Z+7:00, CLT-ATL 18:00Z+1:00]},
     expect: legal}

  # Other things carried in
  - {name: two nights and a third, crew: {earlier_nights: 2}, days: &night CLT-ATL-CLT 22:00-03:00, expect: legal}
  - {name: three and a fourth, crew: {earlier_nights: 3}, days: *night, expect: [consecutive_nights]}
  - {name: an earlier extension, crew: {earlier_extensions: 1}, days: CLT-ATL-CLT 13:00-01:31 discretion actual,
     expect: [long_extensions]}
  - {name: a crew 72 hours away may be on local time, history: {acclimatised_to: CLT, away_since: 2027-01-07T12:00},
     days: &late NRT-ICN 23:00+2:00, expect: legal, limits: {max_daily_fdp: "9:30"}}
  - {name: one that has just left is not, history: {acclimatised_to: CLT, away_since: 2027-01-10T02:00}, days: *late,
     expect: legal, limits: {max_daily_fdp: "13:30"}}
  - {name: a series that began elsewhere, history: {acclimatised_to: LAX}, days: CLT-ATL 07:00+1:00, expect: legal,
     limits: {max_daily_fdp: "10:00"}}
  - {name: an attendant's rest reduced before the roster, category: cabin, expect: [cabin_rest], limits: {cabin_rest: "14:00"},
     days: [CLT-ATL 07:00-18:00 reduced_rest, ATL-CLT 07:59-09:00]}

  # What cannot be true
  - {name: a delay as long as its flight, days: CLT-ATL 08:00-09:00 actual airborne_delay=1:00, expect: [possible_delay]}
  - {name: an arrival scheduled before report, category: cabin, days: CLT-ATL 08:00-23:00 actual scheduled_arrival=07:00,
     expect: [cabin_duty], warns: [possible_schedule, cabin_overrun]}
  - {name: as a long delay with no scheduled_report has it, days: CLT-ATL 14:00-15:00 actual scheduled_arrival=09:00,
     expect: legal, warns: [possible_schedule]}
  - {name: half an attendant, category: cabin, days: CLT-ATL 08:00-09:00 extra_attendants=1.5, expect: [possible_attendants]}
  - {name: fewer nights than none, crew: {earlier_nights: -1}, days: *night, expect: [possible_counts]}

  # The rest before the roster, 117.25(e)
  - {name: yesterday's 15 hours ended at 15:00 or later, base: CLT, history: {totals: {0: {fdp: "15:00"}}},
     days: CLT-ATL 00:59-02:00, expect: [rest_after_history]}
  - {name: which may leave ten hours, base: CLT, history: {totals: {0: {fdp: "15:00"}}}, days: CLT-ATL 01:00-02:00, expect: legal}
