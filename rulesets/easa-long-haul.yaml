schema: 1
name: easa-long-haul
extends: [easa]
description: >
  A made-up wide-body operator on top of EASA: extra pilots, rest facilities, layovers, pairing limits and pay in euros.
  It is an example to copy, approved by no authority and agreed with no union. Its sources are the made-up operator's
  manual (OM-A) and agreement (CLA). docs/easa-long-haul.md lists what it leaves out.
topics:
  - easa-long-haul/crewing.yaml
  - easa-long-haul/duties.yaml
  - easa-long-haul/pairings.yaml
  - easa-long-haul/pay.yaml
