schema: 1
name: tired_rest
extends: [gerad]
cost:
  plus:
    tired_rest: {rest: 120 if rest.length < 12:00 and previous(duty.block) > 6:00 else 0}
