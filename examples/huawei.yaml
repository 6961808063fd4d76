schema: 1
name: huawei
description: >
  The per-pairing limits of problem F of the 2021 Huawei Cup (China Postgraduate Mathematical Contest in Modeling), as
  published solutions state them; the pay is Dutyline's own. An example, approved by no authority. It leaves out the
  contest's limits on a crew member's whole month and on deadheads per flight, and its crew ranks.

parameters:
  min_sit: "0:40"
  min_rest: "11:00"
  max_layover: {value: "36:00", description: Stands for the contest's demand that duty days follow one another.}
  max_block: "10:00"
  max_duty: "12:00"
  max_duties: 4

duties:
  break: connection.length >= min_rest

rules:
  min_sit: {level: sit, require: sit.length >= min_sit}
  max_layover: {level: rest, require: rest.length <= max_layover}
  no_rest_at_base: {level: rest, require: not rest.at_base}
  max_block: {level: duty, require: duty.block <= max_block}
  max_duty: {level: duty, require: duty.length <= max_duty}
  max_duties: {level: pairing, require: pairing.duties <= max_duties}
  starts_at_base: {level: pairing, require: pairing.origin == crew.base}
  ends_at_base: {level: pairing, require: pairing.destination == crew.base}

cost:
  greatest_of:
    duty_pay: {duty: "max(duty.block + duty.deadhead_block / 2, duty.length / 2)"}
    trip_rig: {duty: duty.length / 4, rest: rest.length / 4}
