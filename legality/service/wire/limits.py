"""What a server refuses. Each limit lies well above real use, and `Client` splits its requests to stay under them."""

MESSAGE_BYTES = 32 << 20
REQUEST_LEGS = 250_000
EXPLAINED_LEGS = 50_000
SEQUENCE_LEGS = 5_000
HOW_LATE_LEGS = 1_500
TOTALS = 2_000
SCHEDULE_LEGS = 500_000
SCHEDULE_BYTES = 64 << 20
BASES = 1_000
BATCH_MOVES = 250_000
RULES_BYTES = 256 << 10
CALLS = 192
OPEN_CALLS = 64
