schema: 1
name: short-haul-agreement
extends: [easa-short-haul, ../../../../examples/agreement/agreement.yaml]
