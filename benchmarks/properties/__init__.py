"""Properties that any sound ruleset has, tried on generated rosters.

To add a ruleset, write its `Scheme` in a file beside `easa.py`, and name it in `SCHEMES`.
"""

from benchmarks.properties.canada import CANADA
from benchmarks.properties.easa import EASA
from benchmarks.properties.far117 import FAR117

SCHEMES = {scheme.rules: scheme for scheme in (EASA, FAR117, CANADA)}
