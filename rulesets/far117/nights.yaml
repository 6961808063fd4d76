description: Consecutive nighttime operations, 117.27.

parameters:
  max_nights: {value: 3, override: lower, source: "117.27"}
  max_nights_with_breaks: {value: 5, override: lower, source: "117.27"}
  wocl_on_both_clocks: {value: true, description: The WOCL on either candidate clock counts.}
  night_off_ends_run: {value: false, description: Any night off ends a run of nights.}

attributes:
  earlier_nights: {level: crew, type: number, default: 0, description: FDPs in a row that touched the WOCL.}

define:
  # Consecutive nights, 117.27, as scheduled. The WOCL is 02:00 to 05:59.
  duty.night_from: min(duty.scheduled_report, duty.report) if duty.actual else duty.fdp_start
  duty.night: >
    duty.is_fdp and (touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.clock)
    or wocl_on_both_clocks and duty.other_clock != duty.clock
    and touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.other_clock))
  duty.run_ended: >
    duty.after_weekly_rest or (duty.is_fdp and not duty.night)
    or (night_off_ends_run and nights(duty.free_since, duty.start, 01:00, 07:00, duty.clock, 6:00) >= 1)
  duty.nights: count_since(duty.night, duty.run_ended, crew.earlier_nights)
  duty.nights_had_breaks: count_since(duty.night and duty.longest_break < 2:00, duty.run_ended, crew.earlier_nights) == 0

rules:
  consecutive_nights:
    level: duty
    source: "117.27"
    when: part_117 and duty.night
    require: duty.nights <= (max_nights_with_breaks if duty.nights_had_breaks else max_nights)
    message: "{actual} FDPs in a row touch the WOCL, and {limit} may"
  possible_counts:
    level: duty
    source: 117.19(a)(2) and 117.27
    severity: input
    when: part_117 and in_roster
    require: min(crew.earlier_nights, crew.earlier_extensions) >= 0
    message: the crew's earlier_nights and earlier_extensions cannot be {actual}; give 0 or more

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: three nights, days: {1 to 3: &night CLT-ATL-CLT 22:00-03:00}, expect: legal}
    - {name: four, days: {1 to 4: *night}, expect: [consecutive_nights]}
    - {name: five with breaks, days: {1 to 5: &rested [CLT-ATL 22:00-23:00 split_duty accommodation=suitable, ATL-CLT 02:00-03:00]},
       expect: legal}
    - {name: which each must have, days: {1: *night, 2 to 4: *rested}, expect: [consecutive_nights]}
    - {name: two nights and a third, crew: {earlier_nights: 2}, days: &night_too CLT-ATL-CLT 22:00-03:00, expect: legal}
    - {name: three and a fourth, crew: {earlier_nights: 3}, days: *night_too, expect: [consecutive_nights]}
    - {name: fewer nights than none, crew: {earlier_nights: -1}, days: *night_too, expect: [possible_counts]}
    - {name: the WOCL on either clock, days: &coast {1: CLT-LAX 08:00+5:00, 3 to 6: LAX-SFO-LAX 04:00-07:00},
       expect: [consecutive_nights]}
    - {name: or on the base's, set: {wocl_on_both_clocks: false}, days: *coast, expect: legal}
    - {name: ground duty does not end a run, expect: [consecutive_nights],
       days: &run {1 to 3: &night_too CLT-ATL-CLT 22:00-03:00, 4: ground 13:00-18:00, 5: *night_too}}
    - {name: unless any night off does, set: {night_off_ends_run: true}, days: *run, expect: legal}
