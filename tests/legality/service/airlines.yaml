schema: 1
name: airlines
extends: [authority.yaml]

parameters:
  min_sit: {value: "0:30", source: OM-A 7}
  max_duties: {values: {2000-01-01: 3, 2030-01-05: 2}}

attributes:
  seats: {type: number, default: 180}

rules:
  min_sit: {level: sit, require: sit.length >= min_sit}
  max_duties: {level: pairing, require: pairing.duties <= max_duties}
  ends_at_base: {level: pairing, require: pairing.destination == crew.base}
  small_aircraft: {level: leg, require: leg.seats >= 100, severity: warning}

cost:
  greatest_of:
    block: {duty: "max(duty.block, 3:00)"}
    away: {duty: duty.length / 3.5, rest: rest.length / 3.5}

operators:
  acme:
    parameters: {min_sit: "0:45"}
    categories:
      cabin:
        parameters: {min_sit: "1:10"}
  zenith:
    parameters: {min_sit: "0:20"}
  faulty: {}
