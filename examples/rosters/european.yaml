schema: 1
name: european
extends: [easa-short-haul, eu-working-time]
description: The made-up short-haul operator, with the European limits on working time and their days off.
