"""What is installed must work away from the checkout. It borrows our dependencies, so nothing is fetched."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
OFFLINE = "--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"
SHIPPED = (
    "legality/py.typed",
    "solver/py.typed",
    "solver/examples/cabin/crew.csv",
    "solver/examples/day/updates.csv",
    "legality/rulesets/far117.yaml",
    "legality/rulesets/easa/rest.yaml",
    "legality/schemas/ruleset.json",
    "legality/protos/dutyline/legality/v1/service.proto",
    "dutyline-*.dist-info/licenses/LICENSE",
)


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *OFFLINE], check=True)


def from_wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


def make_read_only(site):
    """Root ignores permissions, so a file also stands wherever a cache's folder would go."""
    for package in [*site.glob("*/**/__init__.py")]:
        (package.parent / "__pycache__").touch()
    for path in [*site.rglob("*"), site]:
        path.chmod(0o555)


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_a_read_only_install_solves_checks_and_draws_its_own_example(source, tmp_path):
    site, desk, no_home = tmp_path / "site", tmp_path / "desk", tmp_path / "no-home"
    pip("install", source(tmp_path), "--target", site, "--no-compile")
    assert [pattern for pattern in SHIPPED if not any(site.glob(pattern))] == []
    make_read_only(site)
    desk.mkdir()
    no_home.touch()
    libraries = dict.fromkeys(sysconfig.get_path(kind) for kind in ("purelib", "platlib"))
    environment = {"PYTHONPATH": os.pathsep.join([str(site), *libraries]), "HOME": str(no_home)}

    def run(program, arguments):
        # -S skips the path files through which an editable install would lend the checkout.
        command = [sys.executable, "-S", site / "bin" / program, *arguments.split()]
        result = subprocess.run(command, cwd=desk, env=environment, capture_output=True, text=True, check=False)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    run("solver", "examples")
    run("solver", "solve examples/papers/stockholm.csv --rules stockholm --base ARN --method enumerate --out plan.json")
    assert json.loads((desk / "plan.json").read_text())["uncovered"] == []
    assert json.loads(run("legality", "check plan.json --rules stockholm --json"))["legal"]
    run("solver", "report plan.json --out plan.html")
    assert "legal under stockholm" in (desk / "plan.html").read_text()
