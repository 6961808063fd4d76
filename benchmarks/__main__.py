"""The benchmarks that take minutes. Arguments go to `benchmarks.gerad`; the long runs have commands of their own."""

import subprocess
import sys

for module, *arguments in (["engine"], ["stream"], ["desk"], ["gerad", *sys.argv[1:]], ["airlines"]):
    print(f"\n== {module}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{module}", *arguments], check=True)
