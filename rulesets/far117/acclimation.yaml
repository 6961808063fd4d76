description: Theaters, acclimation and the clock of the tables, 117.3.

parameters:
  theater: {value: 60, source: "117.3", description: Degrees of longitude.}
  table_clock:
    value: both
    choices: [both, base, series]
    description: The base's clock if it is in the theater, the clock where the series of FDPs began, or the lower limit.
  theater_follows_each_fdp: {value: false, description: A theater is measured from each FDP's start.}

define:
  # Acclimation, 117.3. The anchor is the station where the crew last became acclimated.
  duty.last_anchor: previous(duty.anchor, otherwise(history.acclimatised_to, crew.base))
  duty.in_new_theater: longitude_difference(duty.origin, duty.last_anchor) > theater
  duty.reach: duty.max(longitude_difference(leg.destination, duty.origin))
  duty.stayed: >
    previous(duty.settling, false)
    and longitude_difference(duty.origin, previous(duty.first_stop, duty.origin)) <= theater
  duty.first_stop: latest(duty.origin where not duty.stayed, duty.origin)
  duty.entered: latest(duty.free_since where not duty.stayed, duty.start)
  duty.acclimates: duty.free_time >= 36:00 or (duty.in_new_theater and duty.start - duty.entered >= 72:00)
  duty.acclimated: not duty.in_new_theater or duty.acclimates
  duty.settling: not duty.acclimated and duty.reach <= theater
  duty.anchor: duty.origin if duty.acclimates or (theater_follows_each_fdp and duty.acclimated) else duty.last_anchor
  duty.begins_series: >
    duty.acclimated and (duty.number == 1 and not duty.leaves_base or duty.free_time >= 30:00 or duty.in_new_theater)
  duty.series_began: latest(duty.origin where duty.begins_series, otherwise(history.acclimatised_to, crew.base))
  # A history says when the crew left its theater, and not when it entered this one.
  duty.may_be_acclimated: >
    in_roster and not duty.acclimated and duty.entered <= otherwise(roster.start, duty.start)
    and duty.start - otherwise(history.away_since, duty.start) >= 72:00

  # The two clocks that the tables may be read on, each at the scheduled and the actual report.
  duty.clock: >
    crew.base if table_clock != "series" and longitude_difference(crew.base, duty.anchor) <= theater
    else duty.series_began
  duty.other_clock: >
    duty.origin if duty.may_be_acclimated else duty.series_began if table_clock == "both" else duty.clock
  duty.first_report: duty.scheduled_report if delayed_report_takes_least else duty.fdp_start
  duty.time_1: clock(duty.fdp_start, duty.clock)
  duty.time_2: clock(duty.fdp_start, duty.other_clock)
  duty.time_3: clock(duty.first_report, duty.clock)
  duty.time_4: clock(duty.first_report, duty.other_clock)

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: 35:59 in a new theater, days: {1: &east CLT-FRA 10:00Z+8:00, 3: FRA-MUC 05:59Z+1:00}, expect: legal,
       limits: {max_daily_fdp: "8:30"}, sources: {max_daily_fdp: 117.13(b)}}
    - {name: 36 hours acclimate, days: {1: *east, 3: FRA-MUC 06:00Z+1:00}, expect: legal, limits: {max_daily_fdp: "14:00"}}
    - {name: 71:59 at work there, days: {1: *east, 2 to 3: &hop FRA-MUC-FRA 15:00Z+3:00, 4: FRA-MUC 17:59Z+1:00},
       expect: legal, limits: {max_daily_fdp: "12:30"}}
    - {name: 72 hours acclimate, days: {1: *east, 2 to 3: *hop, 4: FRA-MUC 18:00Z+1:00}, expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: home again before acclimating, days: {1: *east, 2: FRA-CLT 14:00Z+9:00, 3: CLT-ATL 12:00+1:00}, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: history says where, history: {acclimatised_to: FRA}, days: CLT-ATL 12:00+1:00, expect: legal,
       limits: {max_daily_fdp: "11:30"}}
    - {name: a crew 72 hours away may be on local time, history: {acclimatised_to: CLT, away_since: 2027-01-07T12:00},
       days: &late NRT-ICN 23:00+2:00, expect: legal, limits: {max_daily_fdp: "9:30"}}
    - {name: one that has just left is not, history: {acclimatised_to: CLT, away_since: 2027-01-10T02:00}, days: *late,
       expect: legal, limits: {max_daily_fdp: "13:30"}}
    - {name: a series that began elsewhere, history: {acclimatised_to: LAX}, days: CLT-ATL 07:00+1:00, expect: legal,
       limits: {max_daily_fdp: "10:00"}}
    - {name: the lower of both clocks, days: &west {1: CLT-LAX 08:00+5:00, 3: LAX-SFO 06:30+1:00}, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: the base's clock, set: {table_clock: base}, days: *west, expect: legal, limits: {max_daily_fdp: "14:00"}}
    - {name: the series' clock, set: {table_clock: series}, days: *west, expect: legal, limits: {max_daily_fdp: "13:00"}}
    - {name: two hops leave the theater, days: &hops {1: CLT-LAX 08:00+5:00, 2: LAX-HNL 08:00+6:00, 3: HNL-OGG 05:00+1:00},
       expect: legal, limits: {max_daily_fdp: "13:30"}}
    - {name: unless it follows each FDP, set: {theater_follows_each_fdp: true}, days: *hops, expect: legal,
       limits: {max_daily_fdp: "14:00"}}
