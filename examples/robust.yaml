schema: 1
name: robust
extends: [far117-domestic]
description: Adds the two penalties of Radu (KTH, 2018) to a ruleset. Change `extends` to put them on any other.

parameters:
  overcover_penalty:
    value: 0
    description: Charged for each crew on a flight beyond the first. A column of this name sets it for one flight.
  tail_change_penalty:
    value: 0
    description: Charged for each change of aircraft on a sit no longer than the threshold.
  tail_change_threshold: "4:00"

attributes:
  overcover_penalty: {type: number, default: overcover_penalty}

cost:
  plus:
    overcover:
      leg: leg.overcover_penalty if leg.deadhead else 0
    tail_changes:
      sit: tail_change_penalty if sit.tail_change and sit.length <= tail_change_threshold else 0
