schema: 1
name: thesis-scale
extends: [stockholm]
description: The limits under which Radu (KTH, 2018) timed the roundtrip method, with the worked example's costs.

parameters:
  min_sit: "0:30"
  max_sit: "4:00"
  min_layover: "10:00"
  max_layover: "15:00"
  max_duty: "12:00"
  max_away: "48:00"
  max_duties: 2

rules:
  max_duties:
    level: pairing
    require: pairing.duties <= max_duties
    message: "{actual} duties exceed {limit}"
