schema: 1
description: Each duty raises the rate by a tenth, and the pay is one formula on the pairing.
extends: [cabin.yaml]
cost:
  greatest_of:
    duty_pay:
      pairing: hours(max(pairing.sum(duty.credit), pairing.length / trip_rig)) * hourly_pay * (0.9 + pairing.duties / 10)
    trip_pay: {pairing: 0}
