# Rosters as airlines keep them: something stands between two FDPs, or the roster begins in the middle of a trip.
# A line's times are those of the FDP unless it says more.
schema: 1
base: MAD
set: {report_time: "0:00", release_time: "0:00"}
cases:
  # Acclimatisation, ORO.FTL.105(1)
  - {name: a stopover in state B earns no exit by rest, expect: legal, sources: {max_daily_fdp: ORO.FTL.205(b)(2)},
     days: {1: MAD-JFK 09:00+8:00, 2: JFK-LAX 09:00+6:00, 4: LAX-SFO 09:00+1:00}}
  - {name: nor does ground duty there, expect: legal, sources: {max_daily_fdp: ORO.FTL.205(b)(2)},
     days: {1: MAD-JFK 09:00+8:00, 2: JFK-LAX 02:00+6:00, 3: ground 04:00-05:00, 4: LAX-SFO 23:00+1:00}}
  - {name: Table 1 and the nights together do, expect: legal, sources: {max_daily_fdp: ORO.FTL.205(b)(1)},
     days: {1: MAD-JFK 09:00+8:00, 2: JFK-LAX 09:00+6:00, 5: LAX-SFO 09:00+1:00}}

  # Time zones, CS FTL.1.235(b)
  - {name: a rotation carried in is timed from away_since, history: {acclimatised_to: MAD, away_since: 2027-01-08T10:00},
     days: {1: JFK-MAD 12:00Z+7:00, 3: &hop MAD-BCN 12:00-13:00}, expect: [zone_rest], limits: {zone_rest: 3}}
  - {name: a crew that has settled abroad has been away long, history: {acclimatised_to: LAX},
     days: {1: LAX-MAD 03:00Z+10:00, 4: *hop}, expect: [zone_rest], limits: {zone_rest: 4}}
  - {name: even if it is half way home, history: {acclimatised_to: BKK, away_since: 2027-01-10T10:00},
     days: {1: IST-MAD 08:00Z+4:00, 3: *hop}, expect: [zone_rest], limits: {zone_rest: 3}}
  - {name: or from left_base if it began before, history: {away_since: 2027-01-10T10:00}, crew: {left_base: 2027-01-08T10:00},
     days: {1: JFK-MAD 12:00Z+7:00, 3: *hop}, expect: [zone_rest], limits: {zone_rest: 3}}
  - {name: and may have been farther, crew: {left_base: 2027-01-09T10:00, widest_difference: "7:00"},
     days: {1: LIS-MAD 12:00+1:00, 3: *hop}, expect: [zone_rest], limits: {zone_rest: 3}}
  - {name: positioning the other way is an alternation too, expect: [east_west],
     days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00, 4: MAD-KHI 10:00+8:00 deadhead}}
  - {name: and so is a rotation that goes far on its second day, expect: [east_west],
     days: {1: MAD-JFK 10:00+8:00, 2: JFK-MAD 09:00Z+7:00, 4: MAD-IST 10:00+4:00, 5: IST-KHI 10:00+5:00}}

  # Disruptive schedules, CS FTL.1.235(a)(1) and 205(a)(1)
  - {name: reserve hides no late finish, expect: [early_after_late],
     days: [&late MAD-BCN-MAD 18:00-00:30, reserve 13:00-17:00, &early MAD-BCN 05:00-06:00]}
  - {name: nor standby, days: [*late, standby 13:00-17:00, *early], expect: [early_after_late]}
  - {name: nor positioning, days: [*late, MAD-BCN-MAD 13:00-17:00 deadhead, *early], expect: [early_after_late]}
  - {name: nor two of them, days: [*late, ground 10:00-11:00, reserve 13:00-17:00, *early], expect: [early_after_late]}
  - {name: an FDP by day does end the transition, days: [*late, MAD-BCN-MAD 13:00-17:00, *early], expect: legal}
  - {name: and so does a local night, days: {1: *late, 3: ground 13:00-17:00, 4: *early}, expect: legal}
  - {name: an early flight after standby at the airport, expect: [early_after_late],
     days: {1: *late, 3: [airport_standby 04:00-06:00, MAD-BCN 06:00-07:00]}}
  - {name: reserve parts no nights, expect: [night_sectors],
     days: [MAD-BCN-MAD 23:00-03:00, reserve 15:00-16:00, &five MAD-BCN-MAD-BCN-PMI-MAD 02:00-09:00]}
  - {name: whichever has the five sectors, days: [MAD-BCN-MAD-BCN-PMI-MAD 00:00-05:00, reserve 18:00-19:00, MAD-BCN 04:59+1:00],
     expect: [night_sectors]}
  - {name: two local nights do, days: {1: *five, 2: ground 12:00-14:00, 4: MAD-BCN 03:00-04:00}, expect: legal}

  # Rest, ORO.FTL.235 and 205(d)(1)
  - {name: two more hours before a reserve count, expect: legal, limits: {min_rest: "16:00"},
     days: [MAD-BCN-MAD 07:00-17:00, reserve 07:00-21:00, &extended MAD-LOS-MAD 07:00-21:00 extension, MAD-BCN 13:00-14:00]}
  - {name: a minute less does not, expect: [min_rest], limits: {min_rest: "18:00"},
     days: [MAD-BCN-MAD 07:00-17:01, reserve 07:00-21:00, *extended, MAD-BCN 13:00-14:00]}
  - {name: an extension's hours survive ground duty, expect: [min_rest], limits: {min_rest: "20:00"},
     days: [*extended, ground 07:00-11:00, MAD-BCN 06:59-08:00]}
  - {name: so does a far hotel, days: [MAD-BCN 08:00-10:00 hotel_travel=1:00, ground 10:00-12:00, BCN-MAD 22:59+1:00],
     expect: [min_rest], limits: {min_rest: "11:00"}}
  - {name: also on the next day, expect: [min_rest], limits: {min_rest: "11:00"},
     days: {1: MAD-BCN 08:00-10:00 hotel_travel=1:00, 2: [ground 10:00-12:00, BCN-MAD 22:59+1:00]}}
  - {name: and the 14 hours that no reduced rest may cut, set: {frm: true}, expect: [min_rest], limits: {min_rest: "14:00"},
     days: [MAD-JFK 10:00+8:00, ground 22:00-23:00, JFK-BOS 10:00+1:00 reduced_rest]}
  - {name: only an FDP's rest can be cut by the commander, expect: [min_rest],
     days: [ground 12:00-21:00 discretion actual, MAD-BCN 07:00-08:00 reduced_rest actual]}
  - {name: an FDP that began with a second notice is duty from then, expect: [min_rest], limits: {min_rest: "12:30"},
     days: [MAD-LOS-MAD 10:00-20:30 scheduled_report=07:00 first_delayed_report=08:00 second_notice=07:30, MAD-BCN 08:30-09:30]}
  - {name: yesterday's 13 hours ended at 13:00 or later, history: {totals: {0: {duty: "13:00"}}}, days: MAD-BCN 00:59-02:00,
     expect: [rest_after_history]}
  - {name: which may leave the rest, history: {totals: {0: {duty: "13:00"}}}, days: MAD-BCN 01:00-02:00, expect: legal}
  - {name: an uncalled standby is not added to the duty before, expect: legal, limits: {min_rest: "13:00"},
     days: [MAD-LOS-MAD 07:00-20:00, standby 06:00-16:00, MAD-BCN 05:00-06:00]}

  # Standby and reserve, CS FTL.1.225(b) and 230
  - {name: rows of standby that touch are one, days: [standby 08:00-12:00, standby 12:00-16:00, MAD-BCN 16:00-17:00],
     expect: legal, limits: {max_daily_fdp: "9:30"}}
  - {name: of 16 hours at most, days: [standby 07:00-15:00, standby 15:00-23:01], expect: [max_standby]}
  - {name: with the rest before its first row, expect: [min_rest],
     days: [MAD-BCN-MAD 16:00-22:00, standby 08:00-12:00, standby 12:00-14:00, MAD-BCN 14:00-15:00]}
  - {name: and the night left out until the call, days: [standby 23:00-00:00, standby 00:00-09:00, MAD-BCN 09:00-10:00 contact=08:00],
     expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: standby at the airport after an FDP is followed by rest too, expect: [min_rest],
     days: [MAD-BCN-MAD 08:00-11:00, airport_standby 12:00-16:00, ground 22:00-23:00]}
  - {name: reserve in rows of 16 hours in all, days: [reserve 06:00-12:00, reserve 14:00-22:00, reserve 06:00-22:00], expect: legal}
  - {name: and with a minute less at night, days: [reserve 06:00-22:00, reserve 05:59-12:00], expect: [reserve_sleep]}
  - {name: a protected row at night, days: {1 to 3: [reserve 00:00-08:00 protected=8:00, reserve 08:00-00:00]}, expect: legal}
  - {name: a call stated on the reserve itself, days: [reserve 00:00-14:00 contact=00:00, MAD-BCN 23:30+1:00], expect: legal,
     values: {reserve_notice: "23:30"}}

  # Split duty and in-flight rest, CS FTL.1.220 and 205(c)
  - {name: travel to the room is no break, expect: legal, limits: {max_daily_fdp: "14:30"},
     days: [MAD-BCN 06:00-07:00 split_duty accommodation=suitable hotel_travel=0:30, BCN-MAD 11:30-13:00]}
  - {name: nor is an operator's far hotel, set: {hotel_travel: "1:00"}, expect: legal, limits: {max_daily_fdp: "13:00"},
     days: [MAD-BCN 06:00-07:00 split_duty accommodation=suitable, BCN-MAD 11:29-13:00]}
  - {name: a break earns no more than a rest would last, expect: [max_daily_fdp], limits: {max_daily_fdp: "18:00"},
     days: [MAD-BCN 06:00-07:00 split_duty accommodation=suitable, BCN-MAD 00:00-01:00]}
  - {name: an extra pilot does not take a split duty away, expect: legal, limits: {max_daily_fdp: "16:00"},
     days: [MAD-BCN 06:00-07:00 split_duty accommodation=suitable, BCN-LOS 13:30+8:00 extra_pilots=1 rest_facility=3]}
  - {name: a delay in the air makes no room for rest, expect: [max_daily_fdp], limits: {max_daily_fdp: "13:30"},
     days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+6:30 extra_pilots=1 rest_facility=1 actual airborne_delay=0:30]}
  - {name: nor does taxiing, expect: [max_daily_fdp],
     days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+6:30 extra_pilots=1 rest_facility=1 airborne=5:30]}
  - {name: nor a cruise that fills the sector, set: {outside_cruise: "0:00"}, expect: [max_daily_fdp],
     days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+5:30 extra_pilots=1 rest_facility=1]}
  - {name: cabin rest must fit the cruise, category: cabin, expect: [cabin_inflight_rest],
     days: [MAD-LIS 07:00+2:00 inflight_rest=1:30 cabin_facility=1, LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1]}
  - {name: and is not taken as a passenger, category: cabin, expect: [cabin_inflight_rest, max_daily_fdp],
     days: [MAD-LPA 07:00+3:00 deadhead inflight_rest=1:30 cabin_facility=1, LPA-GRU 11:00+10:00 extra_pilots=1 rest_facility=1]}
  - {name: the cabin's discretion adds to what its rest earns, category: cabin, expect: legal, warns: [],
     days: MAD-GRU 07:00+17:00 extra_pilots=1 rest_facility=1 inflight_rest=1:30 discretion actual}
  - {name: a passenger joins another flight's crew, expect: legal,
     days: [MAD-LIS 07:00+2:00 deadhead flight=XX1, LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1 flight=XX2]}
  - {name: but not its own, expect: [joining_in_flight],
     days: [MAD-LIS 07:00+2:00 deadhead flight=XX1, LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1 flight=XX1]}

  # The cabin's earlier report, ORO.FTL.205(c)
  - {name: a stated report at the pilots' time earns nothing, category: cabin, expect: [max_daily_fdp],
     set: {report_time: "1:00", cabin_early_report: "9:00"}, days: MAD-LOS-MAD 22:00+10:01 report=21:00, limits: {max_daily_fdp: "11:00"}}
  - {name: a lead of over an hour moves no clock, category: cabin, set: {cabin_early_report: "9:00"}, days: MAD-LOS 06:00+4:00,
     expect: [max_daily_fdp], limits: {max_daily_fdp: "12:00"}}

  # What cannot be true
  - {name: more rest than flight, days: MAD-BCN 08:00+1:00 inflight_rest=1:01, expect: [inflight_rest_fits_leg]}
  - {name: longer in the air than off blocks, days: MAD-BCN 08:00+1:00 airborne=9:01, expect: [airborne_fits_leg]}
  - {name: more delay than flight, days: MAD-BCN 08:00+1:00 actual airborne_delay=1:00, expect: [airborne_delay_fits_leg]}
  - {name: a notice after the report, days: MAD-BCN 08:00+1:00 second_notice=2027-01-11T08:01, expect: [second_notice_precedes_report]}
  - {name: a day of over 24 hours, days: reserve 00:00-00:00 protected=24:01, expect: [protected_fits_day]}
  - {name: fewer duties than none, crew: {disruptive_duties: -4}, days: *hop, expect: [disruptive_duties_is_a_count]}
