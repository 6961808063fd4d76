schema: 1
name: sample-crewing
extends: [easa-short-haul]
attributes:
  novice: {level: crew, type: truth, default: false}
seats:
  captain: 1
  first_officer: {value: "2 if pairing.block > 9:00 else 1", also: [captain]}
together:
  one_novice: {count: crew.novice, at_least: 0, at_most: 1, when: pairing.legs > 1, source: OM-A 5.2}
