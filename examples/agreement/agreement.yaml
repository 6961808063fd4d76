schema: 1
name: agreement
extends: [easa]
description: >
  A pilots' agreement on top of EASA, as an example to copy. It is modelled on the agreement between TAP and its pilots
  in Portugal's Boletim do Trabalho e Emprego 29 of 8 August 2023. It is model-compiled from a summary and leaves out
  most exceptions, so it is not that agreement, and it is not advice. Each source is the number of the clause that the
  rule is modelled on, with an R for the pay annex. The amounts of money are made up.

topics:
  - haul.yaml
  - duties.yaml
  - rest.yaml
  - nights.yaml
  - standby.yaml
  - hours.yaml
  - days-off.yaml
  - leave.yaml
  - changes.yaml
  - pay.yaml
