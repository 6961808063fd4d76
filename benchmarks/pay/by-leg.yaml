schema: 1
name: by-leg
extends: [cabin.yaml]
categories:
  cabin:
    seats:
      purser: 1
      attendant: {per: leg, value: "otherwise(complement[leg.fleet], 1) - 1", also: [purser]}
