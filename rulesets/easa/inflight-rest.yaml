# In-flight rest, ORO.FTL.205(e) and CS FTL.1.205(c). Who is aboard, and where they rest, is in crewing.yaml.
parameters:
  outside_cruise:
    value: "1:00"
    override: free
    source: GM1 CS FTL.1.205(c)(1)(ii)
    description: The part of a sector's block time in which nobody can rest. Less than 0:30 counts as 0:30.
  long_sector_is_airborne: {value: true, description: "U11: the 9-hour sector is measured in the air, not by blocks."}
  long_rest_at_base_too: {value: true, description: "U12: the 14 hours after in-flight rest are owed at base too."}
  cabin_table_by_own_fdp: {value: true, description: "U13: the cabin's in-flight rest follows its own, longer FDP."}
  cabin_rest_in_one_piece: {value: true, description: "U13: the cabin's in-flight rest is taken on one sector."}
  inflight_rest_owes_14_hours:
    value: long
    choices: [always, long, extended]
    description: >
      U28: which FDPs with in-flight rest owe 14 hours: all, those over their limit without it, or also the long ones,
      which are over the lowest basic limit for their sectors.

attributes:
  airborne: {type: duration, default: leg.block - 0:20}

tables:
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

define:
  # The landing pilots need 2:00 each and any other 1:30. With two extra pilots, they rest in pairs.
  cruise_for_one_extra_pilot: 2:00 + 2:00 + 1:30
  cruise_for_two_extra_pilots: 2:00 + 1:30
  # A delay in the air comes too late to plan rest for, so it earns nothing.
  leg.cruise_time: min(leg.block, leg.airborne + 0:20) - leg.airborne_delay - max(outside_cruise, 0:30)
  leg.gives_rest: >
    leg.operated and leg.extra_pilots >= 1 and leg.rest_facility >= 1
    and leg.cruise_time >= (cruise_for_one_extra_pilot if leg.extra_pilots < 2 else cruise_for_two_extra_pilots)
  duty.pilots_can_rest: duty.any(leg.gives_rest) and duty.sectors <= 3
  leg.cabin_rest_taken: >
    max(min(leg.inflight_rest, leg.cruise_time), 0:00) if leg.operated and leg.cabin_facility >= 1 else 0:00
  duty.cabin_rest_taken: >
    duty.max(leg.cabin_rest_taken) if cabin_rest_in_one_piece or duty.max(leg.cabin_rest_taken) < 1:30
    else duty.sum(leg.cabin_rest_taken)
  duty.has_long_sector: >
    duty.sectors <= 2
    and duty.any(leg.operated and (leg.airborne if long_sector_is_airborne else leg.block) - leg.airborne_delay > 9:00)
  duty.long_sector_credit: 1:00 if duty.has_long_sector else 0:00
  duty.augmented_fdp: >
    duty.max(otherwise(fdp_inflight_rest[leg.extra_pilots, leg.rest_facility], 0:00) where leg.gives_rest, 0:00)
    + duty.long_sector_credit
  duty.cabin_facility: duty.max(leg.cabin_facility where leg.cabin_rest_taken > 0:00, duty.max(leg.cabin_facility))

  # In-flight rest and split duty never combine, CS FTL.1.220(f). A crew that has both gets the better.
  duty.could_use_inflight_rest: >
    duty.pilots_can_rest and (duty.extension or duty.basic_fdp + duty.split_credit <= duty.augmented_fdp)
  duty.augmented: duty.could_use_inflight_rest and (crew.category != "cabin" or duty.cabin_rest_taken > 0:00)
  duty.fdp_without_inflight_rest: >
    min(duty.basic_fdp + duty.cabin_credit - duty.shortfall - max(duty.airport_standby - 4:00, 0:00)
    - max(duty.whole_standby - duty.standby_asleep - 6:00, 0:00), duty.standby_cap)
  duty.cabin_table_key: >
    (duty.fdp_time if cabin_table_by_own_fdp else duty.pilots_fdp) + duty.standby_loss + duty.shortfall
    - duty.unforeseen_time
  duty.needs_augmented_rest: >
    duty.augmented and (long_rest_at_base_too or not duty.ends_at_base)
    and (inflight_rest_owes_14_hours == "always" or duty.fdp_time > duty.fdp_without_inflight_rest
    or inflight_rest_owes_14_hours == "long" and duty.pilots_fdp > fdp_unknown[min(duty.sectors, 8)])

rules:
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
    when: >
      next(leg.operated and duty.augmented and duty.fdp_time > duty.fdp_without_inflight_rest)
      and previous(leg.deadhead)
    require: previous(leg.flight) != next(leg.flight) or next(leg.flight) == ""
    message: The crew member begins flight {next(leg.flight)} as a passenger, and may not join its operating crew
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

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: a delay in the air makes no room for rest, expect: [max_daily_fdp], limits: {max_daily_fdp: "13:30"},
       days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+6:30 extra_pilots=1 rest_facility=1 actual airborne_delay=0:30]}
    - {name: nor does taxiing, expect: [max_daily_fdp],
       days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+6:30 extra_pilots=1 rest_facility=1 airborne=5:30]}
    - {name: nor a cruise that fills the sector, set: {outside_cruise: "0:00"}, expect: [max_daily_fdp],
       days: [MAD-LOS 07:00+7:00, LOS-MAD 15:00+5:30 extra_pilots=1 rest_facility=1]}
    - {name: cabin rest must fit the cruise, category: cabin, expect: [cabin_inflight_rest],
       days: [MAD-LIS 07:00+2:00 inflight_rest=1:30 cabin_facility=1,
              LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1]}
    - {name: and is not taken as a passenger, category: cabin, expect: [cabin_inflight_rest, max_daily_fdp],
       days: [MAD-LPA 07:00+3:00 deadhead inflight_rest=1:30 cabin_facility=1,
              LPA-GRU 11:00+10:00 extra_pilots=1 rest_facility=1]}
    - {name: the cabin's discretion adds to what its rest earns, category: cabin, expect: legal, warns: [],
       days: MAD-GRU 07:00+17:00 extra_pilots=1 rest_facility=1 inflight_rest=1:30 discretion actual}
    - {name: a passenger joins another flight's crew, expect: legal,
       days: [MAD-LIS 07:00+2:00 deadhead flight=XX1, LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1 flight=XX2]}
    - {name: but not its own, expect: [joining_in_flight],
       days: [MAD-LIS 07:00+2:00 deadhead flight=XX1, LIS-GRU 10:00+11:00 extra_pilots=1 rest_facility=1 flight=XX1]}
    - {name: U11 by blocks, set: {long_sector_is_airborne: false},
       days: MAD-GRU 08:00+9:10 extra_pilots=1 rest_facility=1, expect: legal, limits: {max_daily_fdp: "17:00"}}
    - {name: U12, days: &home [LOS-MAD 08:00-20:00 extra_pilots=1 rest_facility=1, MAD-BCN 08:00-09:00],
       expect: [min_rest]}
    - {name: U12 away only, set: {long_rest_at_base_too: false}, days: *home, expect: legal}
    - {name: U13, category: cabin, expect: [cabin_inflight_rest],
       days: &pieces MAD-LOS-MAD 07:00+15:00 extra_pilots=2 rest_facility=1 inflight_rest=1:30}
    - {name: U13 in pieces, category: cabin, set: {cabin_rest_in_one_piece: false}, days: *pieces, expect: legal}
    - {name: U13 by the pilots' FDP, category: cabin, set: {cabin_table_by_own_fdp: false, cabin_early_report: "0:15"},
       days: MAD-GRU 08:00+16:00 extra_pilots=1 rest_facility=1 inflight_rest=2:15, expect: legal}
    - {name: U28, days: &unneeded [MAD-LOS 08:00+11:00 extra_pilots=1 rest_facility=1, LOS-MAD 07:00+6:00],
       expect: legal}
    - {name: U28 always, set: {inflight_rest_owes_14_hours: always}, days: *unneeded, expect: [min_rest]}
    - {name: U28 a long FDP, days: &longer [MAD-LOS 08:00+11:01 extra_pilots=1 rest_facility=1, LOS-MAD 07:00+6:00],
       expect: [min_rest]}
    - {name: U28 if extended, set: {inflight_rest_owes_14_hours: extended}, days: *longer, expect: legal}
    - {name: U28 extended after standby, set: {inflight_rest_owes_14_hours: extended}, expect: [min_rest],
       days: [standby 10:00-18:00, MAD-LOS 18:00+9:01 extra_pilots=1 rest_facility=1, LOS-MAD 16:00+6:00]}
    - {name: more rest than flight, days: MAD-BCN 08:00+1:00 inflight_rest=1:01, expect: [inflight_rest_fits_leg]}
    - {name: longer in the air than off blocks, days: MAD-BCN 08:00+1:00 airborne=9:01, expect: [airborne_fits_leg]}
