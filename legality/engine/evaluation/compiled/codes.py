"""The opcodes of a tape, and the layout of the arrays that the machine shares with Python."""

(
    CONSTANT, OF_MOVE, OF_LEG, OF_CREW, FIRST_IN, CARRY, WINDOW, IF, AND, OR, ROWWISE,
    LIFT, PREVIOUS, NEXT, SUM, LEAST, MOST, FIRST, LAST,
    LOOKUP, OFFSET, INSTANT, DAY_START, MONTH_START, YEAR_START, OVERLAP, NIGHTS,
    LONGITUDE, LATITUDE, LONGITUDE_DIFFERENCE, SAME_AIRPORT, AS_PLACES,
    MONTHS, FIRST_OF, DATES, CHANGES, TAKE, HOLDING, COLLECT, ACROSS, WITHIN, SCAN, ABS, EXCESS, APART,
) = range(45)  # fmt: skip
# The opcodes that share a loop in the machine. It gives up at one that no loop claims.
INPUTS, GATHERS = (OF_MOVE, OF_LEG, OF_CREW), (SUM, LEAST, MOST, FIRST, LAST)
OF_CLOCKS = (OFFSET, INSTANT, DAY_START, MONTH_START, YEAR_START, OVERLAP, NIGHTS)
OF_PLACES = (LONGITUDE, LATITUDE, LONGITUDE_DIFFERENCE, SAME_AIRPORT, AS_PLACES)
# Each of these stands for several operations: `abs(x)`, `max(x - y, 0)` and `abs(shorter_way(x - y))`.
FUSED = (ABS, EXCESS, APART)
# These read rows of a second frame, which is their `DATA`. `DATES` and `CHANGES` make the rows of their own.
OF_PERIODS = (DATES, CHANGES, TAKE, HOLDING, COLLECT, ACROSS, WITHIN)

# The columns of an instruction. Its arguments are `pool[ARGUMENTS : ARGUMENTS + COUNT]`.
# `USES` is how often its values are read in a block, or `KEPT` if that cannot be counted.
OP, FRAME, ARGUMENTS, COUNT, DATA, USES = range(6)
KEPT = 2**32
# Frames. Those of calendars are numbered from `CALENDARS`.
ROSTER, PAIRING, DUTY, LEG, CALENDARS = range(5)
# The columns of what is known about each text.
ZONE, EAST, NORTH, PLACE = range(4)
# Why the machine stopped short: for want of a fact about a text, of clocks for an instant, or at something odd.
# A block with too many days is done again in smaller ones.
DONE, NEEDS_CLOCKS, GAVE_UP, NEEDS_ROOM = -1, 4, 5, 6
