description: The clock on which every time of day is read, 700.19(2) and 700.28(5) and (7).

attributes:
  in_zone_since:
    level: crew
    type: instant
    default: roster.first(duty.free_since)
    description: When the member entered the time zone in which the roster begins.

define:
  # Newfoundland and Labrador count as Atlantic.
  leg.origin_zone: '"YHZ" if zone_difference(leg.departure, leg.origin, "YYT") == 0:00 else leg.origin'
  leg.destination_zone: '"YHZ" if zone_difference(leg.arrival, leg.destination, "YYT") == 0:00 else leg.destination'
  leg.changes_zone: leg.is_flight and zone_difference(leg.arrival, leg.origin_zone, leg.destination_zone) > 0:00
  duty.leaves_zone_at: duty.min(leg.departure where leg.changes_zone, duty.release)
  duty.enters_zone_at: duty.max(leg.arrival where leg.changes_zone, duty.release)
  duty.in_zone_since: previous(duty.enters_zone_at where duty.any(leg.changes_zone), crew.in_zone_since)

  duty.last_reference: previous(duty.next_reference, otherwise(history.acclimatised_to, crew.base))
  duty.last_zone: '"YHZ" if zone_difference(duty.start, duty.last_reference, "YYT") == 0:00 else duty.last_reference'
  duty.difference: zone_difference(duty.start, duty.first(leg.origin_zone), duty.last_zone)
  duty.time_to_acclimatise: min(72:00 if duty.difference < 4:00 else 96:00, 24:00 * hours(duty.difference))
  duty.acclimatises_at: duty.in_zone_since + duty.time_to_acclimatise
  duty.acclimatised: duty.difference == 0:00 or duty.acclimatises_at <= duty.fdp_start

  # Where the member is acclimatized as the rest before the duty begins, as its FDP begins, and after it.
  duty.rest_reference: duty.origin if duty.acclimatises_at <= duty.free_since else duty.last_reference
  duty.reference: duty.origin if duty.acclimatised else duty.last_reference
  duty.next_reference: duty.origin if duty.acclimatises_at <= duty.leaves_zone_at else duty.last_reference

  # A history says when the member left the old zone, and not when this one was entered.
  duty.may_be_acclimatised: >
    given(roster.start) and not duty.acclimatised and not stated(crew.in_zone_since)
    and duty.in_zone_since == crew.in_zone_since
    and otherwise(history.away_since, duty.fdp_start - 96:00) + duty.time_to_acclimatise <= duty.fdp_start
  duty.other_clock: duty.origin if duty.may_be_acclimatised else duty.reference

rules:
  zone_carried_in:
    level: duty
    source: 700.28(5)
    severity: warning
    when: not duty.acclimatised
    require: not duty.may_be_acclimatised
    message: >
      The member may be acclimatized to {duty.origin} by now, so the lower FDP of both clocks applies (state the crew's
      'in_zone_since')
  possible_zone_entry:
    level: roster
    source: 700.28(5)
    severity: input
    when: stated(crew.in_zone_since)
    require: crew.in_zone_since <= roster.first(duty.start)
    message: in_zone_since is {actual}, after the first duty begins at {limit}; give the arrival before the roster

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: an hour's difference after 23:59, days: {1: YYZ-ORD 04:00-06:01, 2: &chicago ORD-MKE 06:00+1:00},
       expect: legal, limits: {max_daily_fdp: "13:00"}}
    - {name: and after 24 hours, days: {1: YYZ-ORD 04:00-06:00, 2: *chicago}, expect: legal,
       limits: {max_daily_fdp: "12:00"}}
    - {name: three hours after 71:59, days: {1: YYZ-SEA 03:00-05:01, 4: &seattle SEA-PDX 05:00+1:00}, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: and after 72 hours, days: {1: &west YYZ-SEA 03:00-05:00, 4: *seattle}, expect: legal,
       limits: {max_daily_fdp: "11:00"}}
    - {name: work inside the zone keeps the count, days: {1: *west, 2: SEA-PDX-SEA 12:00+3:00, 4: *seattle},
       expect: legal, limits: {max_daily_fdp: "11:00"}}
    - {name: a day trip out of it starts it again, days: {1: *west, 2: SEA-DEN-SEA 12:00+4:00, 4: *seattle},
       expect: legal, limits: {max_daily_fdp: "13:00"}}
    - {name: five hours after 95:59, days: {1: YYZ-LHR 20:00-08:01, 6: &london LHR-MAN 08:00+1:00}, expect: legal,
       limits: {max_daily_fdp: "9:00"}}
    - {name: and after 96 hours, days: {1: YYZ-LHR 20:00-08:00, 6: *london}, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: Newfoundland is Atlantic, base: YHZ, days: [YHZ-YYT 15:00+1:30, YYT-YQX 07:00+1:00], expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: and so an hour from Toronto, days: {1: YYZ-YYT 03:00-07:00, 2: YYT-YQX 07:00+1:00}, expect: legal,
       limits: {max_daily_fdp: "13:00"}}
    - {name: the 24 hours may end during a duty, expect: legal, limits: {max_daily_fdp: "12:00"},
       days: {1: YYZ-ORD 07:00-09:00, 2: ORD-MKE-ORD-YYZ 08:00+5:00, 3: YYZ-YUL 07:00+1:00}}
    - {name: history says where, history: {acclimatised_to: SEA}, crew: {in_zone_since: 2027-01-10T20:00},
       days: &toronto YYZ-YUL 07:00+1:00, expect: legal, limits: {max_daily_fdp: "10:00"}, warns: []}
    - {name: and the crew since when, history: {acclimatised_to: SEA}, crew: {in_zone_since: 2027-01-08T07:00},
       days: *toronto, expect: legal, limits: {max_daily_fdp: "13:00"}}
    - {name: or both clocks count, history: {acclimatised_to: SEA}, days: YYZ-YUL 23:00+1:00, expect: legal,
       limits: {max_daily_fdp: "10:00"}, warns: [zone_carried_in]}
    - {name: unless the crew has only just left, history: {acclimatised_to: SEA, away_since: 2027-01-10T08:00},
       days: YYZ-YUL 23:00+1:00, expect: legal, limits: {max_daily_fdp: "12:00"}, warns: []}
    - {name: a zone entered after the first duty, crew: {in_zone_since: 2027-01-12T07:00}, days: *toronto,
       expect: [possible_zone_entry]}
