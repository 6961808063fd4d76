# What a pairing costs, in euros. Each rate is for one person. A roster costs what its own person does.
parameters:
  crew_size: {value: 2, source: OM-A 4.1, description: Without extra pilots.}
  hourly_pay: {value: 150, source: CLA 5.1, description: For each credited hour.}
  duty_guarantee: {value: "4:00", source: CLA 5.2, description: The least credit for a duty.}
  duty_rig: {value: 2, source: CLA 5.2, description: Hours on duty that earn one credited hour.}
  trip_rig: {value: 6, source: CLA 5.3, description: Hours away from base that earn one credited hour.}
  deadhead_credit: {value: 0.5, source: CLA 5.2, description: The share of a deadhead's block time that is credited.}
  hourly_allowance: {value: 4, source: CLA 5.4, description: For each hour away from base.}
  hotel_night: {value: 140, source: CLA 5.5, description: "For each 24 hours of a layover, or part of them."}
  hourly_seat: {value: 60, source: CLA 5.6, description: For each block hour as a passenger.}
  extra_pilot_positioning:
    value: 900
    source: CLA 5.7
    description: For each extra pilot who joins or leaves the crew at a layover.
  uncovered_leg: 500000

define:
  duty.credit: max(duty.block + duty.deadhead_block * deadhead_credit, duty.length / duty_rig, duty_guarantee)
  roster.people_paid: 1 if given(roster.start) else crew_size
  duty.extra_crew: duty.max(leg.extra_pilots where leg.operated, 0) if crew.category == "flight" else 0
  rest.extra_crew: max(previous(duty.extra_crew), next(duty.extra_crew))
  rest.rooms: ceil(hours(rest.length) / 24) * hotel_night

cost:
  greatest_of:
    duty_pay:
      duty: hours(duty.credit) * hourly_pay * roster.people_paid
    trip_pay:
      duty: hours(duty.length) / trip_rig * hourly_pay * roster.people_paid
      rest: hours(rest.length) / trip_rig * hourly_pay * roster.people_paid
  plus:
    allowance:
      duty: hours(duty.length) * hourly_allowance * roster.people_paid
      rest: hours(rest.length) * hourly_allowance * roster.people_paid
    hotels:
      rest: rest.rooms * roster.people_paid
    seats:
      duty: hours(duty.deadhead_block) * hourly_seat * roster.people_paid
    extra_pilots:
      duty: >
        0 if given(roster.start) else
        (hours(duty.credit) * hourly_pay + hours(duty.length) * hourly_allowance) * duty.extra_crew
      rest: >
        0 if given(roster.start) else
        (rest.rooms + hours(rest.length) * hourly_allowance) * rest.extra_crew
        + abs(next(duty.extra_crew) - previous(duty.extra_crew)) * extra_pilot_positioning
  uncovered: uncovered_leg

categories:
  cabin:
    parameters:
      crew_size: 10
      hourly_pay: 45
      hourly_allowance: 3
      hotel_night: 110
      hourly_seat: 30

tests:
  base: CDG
  cases:
    # 2 x (4 x 150 + 4.75 x 4)
    - {name: the guarantee, days: CDG-NCE-CDG 08:00-11:00, expect: legal, cost: 1238}
    # 2 x (9.75 / 2 x 150 + 9.75 x 4)
    - {name: the duty rig, days: [CDG-NCE 08:00-09:00, NCE-CDG 15:00-16:00], expect: legal, cost: 1540.5}
    # 2 x (18 x 150 + 45.5 x 4 + 140)
    - {name: one night, days: {1: &out CDG-LOS 08:00+9:00, 2: LOS-CDG 18:45+9:00}, expect: legal, cost: 6044}
    # A minute more of allowance, and two more rooms.
    - {name: two for a minute more, days: {1: *out, 2: LOS-CDG 18:46+9:00}, expect: legal, cost: 6324.13}
    # 2 x (141.5 / 6 x 150 + 141.5 x 4 + 5 x 140)
    - {name: the trip rig, days: {1: *out, 6: LOS-CDG 18:45+9:00}, expect: legal, cost: 9607}
    # 2 x ((9 + 10.75 / 2) x 150 + 45.5 x 4 + 140 + 9 x 60)
    - {name: a deadhead, days: {1: *out, 2: LOS-CDG 18:45+9:00 deadhead}, expect: legal, cost: 6036.5}
    # 3 x (20 x 150 + 47.5 x 4 + 140)
    - {name: a third pilot both ways, days: &long {1: CDG-LOS 08:00+10:00, 2: LOS-CDG 19:45+10:00}, expect: legal,
       cost: 9990}
    # 20 x 150 + 47.5 x 4 + 140
    - {name: each of the three has their own pay, days: *long, period: 1 to 3, expect: legal, cost: 3330}
    # 2 x (19 x 150 + 46.5 x 4 + 140), and 10 x 150 + 35.75 x 4 + 140 + 900 for the third.
    - {name: or one way, days: {1: CDG-LOS 08:00+10:00, 2: LOS-CDG 19:45+9:00}, expect: legal, cost: 9035}
    # 10 x (20 x 45 + 47.75 x 3 + 110)
    - {name: the cabin pays no pilot, category: cabin, days: *long, expect: legal, cost: 11532.5}
