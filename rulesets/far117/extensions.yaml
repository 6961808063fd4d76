description: Extensions, and the schedule that they extend, 117.19.

parameters:
  max_extension: {value: "2:00", override: lower, source: 117.19(a)(1)}
  long_extension_is_shared: {value: true, description: One extension over 0:30 serves before and after takeoff.}

attributes:
  scheduled_arrival:
    level: duty
    type: instant
    at: destination
    default: duty.latest_schedule
    description: Of the last segment. Unstated, it is the latest that a lawful schedule can have had.
  earlier_extensions: {level: crew, type: number, default: 0, description: Of over 0:30 since the last 30-hour rest.}

define:
  # How late an actual duty ran.
  duty.schedule_is_possible: duty.scheduled_arrival > min(duty.scheduled_report, duty.report)
  duty.lateness: duty.on_blocks - (duty.scheduled_arrival if duty.schedule_is_possible else duty.latest_schedule)
  duty.scheduled_end: duty.fdp_end - (duty.lateness if duty.actual else 0:00)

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
    count_since(duty.long_extension and not duty.extended_aloft, duty.after_weekly_rest, crew.earlier_extensions)
  duty.long_extensions_aloft: >
    count_since(duty.long_extension and duty.extended_aloft, duty.after_weekly_rest, crew.earlier_extensions)
  duty.passes_flight_time: >
    duty.block > duty.max_block or duty.any(leg.operated
    and (rolling(flight_time, 672:00) > max_block_672_hours or leg.block_365_days > max_block_365_days))
  duty.passes_fdp_totals: >
    rolling(fdp_time, 168:00) > max_fdp_168_hours or rolling(fdp_time, 672:00) > max_fdp_672_hours

rules:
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

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: half an hour needs no report, days: {1 to 2: CLT-ATL-CLT 13:00-01:30 discretion actual}, expect: legal, warns: []}
    - {name: more is allowed once, days: {1: &long CLT-ATL-CLT 13:00-01:31 discretion actual, 2: *long},
       expect: [long_extensions]}
    - {name: between 30-hour rests, days: {1: *long, 3: *long}, expect: legal}
    - {name: flight time may overrun after takeoff, days: CLT-FRA 08:00+9:20 actual airborne_delay=0:20, expect: legal,
       warns: [extension_report]}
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
    - {name: an earlier extension, crew: {earlier_extensions: 1}, days: CLT-ATL-CLT 13:00-01:31 discretion actual,
       expect: [long_extensions]}
    - {name: a delay as long as its flight, days: CLT-ATL 08:00-09:00 actual airborne_delay=1:00, expect: [possible_delay]}
    - {name: an arrival scheduled before report, category: cabin, days: CLT-ATL 08:00-23:00 actual scheduled_arrival=07:00,
       expect: [cabin_duty], warns: [possible_schedule, cabin_overrun]}
    - {name: as a long delay with no scheduled_report has it, days: CLT-ATL 14:00-15:00 actual scheduled_arrival=09:00,
       expect: legal, warns: [possible_schedule]}
    - {name: an extension after takeoff shares the one, expect: [long_extensions], sources: {long_extensions: 117.19(b)(2)},
       days: &aloft {1: CLT-ATL-CLT 13:00-01:31 discretion actual, 2: CLT-ATL-CLT 13:00-01:40 actual airborne_delay=0:40}}
    - {name: or has its own, set: {long_extension_is_shared: false}, days: *aloft, expect: legal}
