# The rest after a duty, and the free days after a trip.
define:
  duty.rest_earned:
    source: Clause 34
    value: >
      max(duty.length, 12:00 if duty.destination == crew.base else 11:00)
      + (2:00 if touches(duty.report, duty.release, 02:00, 05:59, crew.base) else 0:00)
  duty.long_haul_addition:
    source: Clause 41.1
    value: >
      (3:00 if duty.length > 10:15 else 0:00)
      + (3:00 if touches(duty.report, duty.report, 18:00, 08:00, duty.origin) else 0:00)
      + (3:00 if touches(duty.on_blocks, duty.on_blocks, 22:00, 14:00, duty.destination) else 0:00)
      + (12:00 if duty.any(leg.block > 10:00) else 0:00)
      + max(zone_difference(duty.report, duty.origin, duty.destination) - 2:00, 0:00)

  pairing.small_hours: pairing.count(day where day.duty_between(02:00, 06:00) > 0:00)
  pairing.steps: floor(pairing.max(longitude_difference(crew.base, leg.destination)) / 45)
  pairing.days_earned:
    source: Clause 38
    value: max(ceil((pairing.count(day) + pairing.small_hours + pairing.steps) / 2), 2)

rules:
  agreed_rest:
    level: rest
    source: Clause 34
    when: previous(duty.has_work)
    require: rest.length >= previous(duty.rest_earned)
    message: Rest of {actual} at {rest.airport} is under the agreed {limit}
  long_haul_rest:
    level: rest
    source: Clause 41.1
    when: previous(duty.is_long_haul)
    require: rest.length >= previous(duty.rest_earned + duty.long_haul_addition)
    message: Rest of {actual} at {rest.airport} after long haul is under {limit}
  free_after_long_evening:
    level: rest
    source: Clause 21.21
    when: previous(duty.is_medium_haul and clock(duty.report, crew.base) >= 20:00 and duty.length >= 10:00)
    require: rest.length >= previous(duty.rest_earned) + 48:00
    message: Rest and time off after a long evening duty come to {actual}, and need {limit}
  free_after_long_haul:
    level: rest
    source: Clause 38
    when: not rest.is_layover and previous(pairing.is_long_haul, false)
    require: whole_days(rest.start, rest.end, crew.base) >= previous(pairing.days_earned, 0)
    message: The trip earns {limit} free days, and is followed by {actual}

tests:
  base: LIS
  ignore: [working_block]
  cases:
    - {name: 34 a rest of 11:00 away, days: {1: LIS-OPO 20:00-21:00, 2: OPO-LIS 09:30-10:30}, expect: legal}
    - {name: 34 a rest of 10:59 away, days: {1: LIS-OPO 20:00-21:00, 2: OPO-LIS 09:29-10:30}, expect: [agreed_rest]}
    - {name: 34 two hours more after 05:59, days: [LIS-OPO 06:59-08:00, OPO-LIS 21:30-22:20], expect: [agreed_rest],
       limits: {agreed_rest: "13:00"}}
    - name: 41.1 three hours for the arrival and three for five zones
      days: {1: LIS-BOS 11:00Z-18:00Z, 2: BOS-LIS 12:30Z-19:00Z}
      expect: legal
      limits: {long_haul_rest: "17:00"}
    - name: 41.1 a minute less
      days: {1: LIS-BOS 11:00Z-18:00Z, 2: BOS-LIS 12:29Z-19:00Z}
      expect: [long_haul_rest]
    - name: 21.21 fourteen hours of rest and then 48
      days: {1: [LIS-FRA 21:00Z-00:30Z, FRA-LIS 02:00Z-05:30Z], 4: ground 20:00-21:00}
      expect: legal
    - name: 21.21 a minute less
      days: {1: [LIS-FRA 21:00Z-00:30Z, FRA-LIS 02:00Z-05:30Z], 4: ground 19:59-21:00}
      expect: [free_after_long_evening]
    - name: 38 three days, one night and one step earn three free days
      days: {1: LIS-BOS 11:00+7:00, 2: BOS-LIS 19:00+6:00, 7: ground 09:00-12:00}
      expect: legal
    - name: 38 two free days are too few
      days: {1: LIS-BOS 11:00+7:00, 2: BOS-LIS 19:00+6:00, 6: ground 09:00-12:00}
      expect: [free_after_long_haul]
      limits: {free_after_long_haul: 3}
