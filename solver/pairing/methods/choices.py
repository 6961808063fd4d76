"""The ways to solve, one file each. To add one, write a `Method` and name it here."""

from solver.pairing.methods import enumerate, multistart, roundtrips
from solver.pairing.methods.priced import method as priced
from solver.pairing.methods.solution import Method

METHODS: dict[str, Method] = {
    "priced": priced.solve,
    "enumerate": enumerate.solve,
    "roundtrips": roundtrips.solve,
    "multistart": multistart.solve,
}
