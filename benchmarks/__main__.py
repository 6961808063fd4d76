"""The benchmarks that take minutes. Arguments go to `benchmarks.gerad`; the long runs have commands of their own."""

import subprocess
import sys

from benchmarks.flags import parser_for

for_gerad = parser_for(__doc__).parse_known_args()[1]
for module in (
    "speed",
    "engine",
    "stream",
    "rosters",
    "agreement",
    "service",
    "refusals",
    "restart",
    "tracking",
    "recovery",
    "desk",
    "editor",
    "lists",
    "oversized",
    "properties",
    "questions",
    "questions.headroom",
    "questions.speed",
    "gerad",
    "clauses",
    "costs",
    "airlines",
    "short_limits",
    "methods",
    "rostering",
    "seam",
    "cabin",
    "prices",
):
    arguments = for_gerad if module == "gerad" else []
    print(f"\n== {module}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{module}", *arguments], check=True)
