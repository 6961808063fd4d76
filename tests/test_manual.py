"""Every example in the manual is run. CONTRIBUTING.md says how to write one, and what running it means.

A page's blocks run in order, in a folder that holds what the README's commands leave. Only time limits are cut.
"""

import argparse
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import textwrap
import warnings
from contextlib import ExitStack, chdir
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

import pytest
import yaml
from typer.testing import CliRunner

import legality
import solver
from legality.cli.main import app as legality_app
from legality.service.launch import running_server
from solver.cli.main import app as solver_app

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
APPS = {"legality": legality_app, "solver": solver_app}
BENCHMARKS = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__main__")
    for path in (ROOT / "benchmarks").rglob("*.py")
    if path.name == "__main__.py" or '__name__ == "__main__"' in path.read_text()
)
# The manual names the usual port. A test talks only to a server that it started, on a free one.
USUAL_ADDRESS, USUAL_HTTP = "127.0.0.1:50051", "127.0.0.1:8080"
# Installing is tested in test_packaging.py.
INSTALLING = re.compile(r"python3 -m venv \.venv|\. \.venv/bin/activate|pip install \S+")
COMMAND = re.compile(r"^(\$ )?(legality|solver|make|python|pip|dask) [a-z-]", re.M)


class Block(NamedTuple):
    language: str
    marks: str
    text: str

    @property
    def is_fragment(self):
        return re.match(r"(#|--|//) Fragment: \w", self.text) is not None

    @property
    def file(self):
        return title[1] if (title := re.search(r'title="(.+?)"', self.marks)) else None


def blocks_in(text):
    found = re.findall(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```$", text, re.M | re.S)
    assert 2 * len(found) == len(re.findall(r"^[ >]*(```|~~~)", text, re.M)), "a fence is not a plain pair of ```"
    return [Block(language, marks, re.sub(f"(?m)^{indent}", "", body)) for indent, language, marks, body in found]


class Reader:
    """Does what a page says, in the current folder. With `whole_plans`, a solve always finishes its first plan."""

    def __init__(self, servers, whole_plans):
        self.servers, self.whole_plans, self.address, self.names = servers, whole_plans, None, {}
        self.http_address = None

    def follow(self, blocks):
        for block in blocks:
            if block.is_fragment:
                continue
            if block.file:
                others = "".join(each.text for each in blocks if each.file != block.file)
                assert Path(block.file).name.split(".")[0] in others, f"nothing on the page uses {block.file}"
                Path(block.file).parent.mkdir(exist_ok=True)
                with Path(block.file).open("a" if block.marks.endswith("append") else "w") as file:
                    file.write(block.text)
            elif block.language in ("", "text", "math"):
                assert not COMMAND.search(block.text), f"nothing runs these commands; mark them sh:\n{block.text}"
            else:
                run = getattr(self, f"run_{block.language}", None)
                assert run, f"nothing runs this {block.language}; begin it with '# Fragment: why':\n{block.text}"
                run(block.text)

    def adapted(self, text):
        if USUAL_ADDRESS in text:
            assert self.address, f"no 'legality serve' on the page comes before this:\n{text}"
            text = text.replace(USUAL_ADDRESS, self.address)
        if USUAL_HTTP in text:
            assert self.http_address, f"no 'legality serve --http-port' on the page comes before this:\n{text}"
            text = text.replace(USUAL_HTTP, self.http_address)
        text = re.sub(r"--http-port \d+", "--http-port 0", text)
        if self.whole_plans:
            text = re.sub(r"(solver solve .*)--time-limit \d+", r"\1--rounds 0", text)
            text = re.sub(r"(solver\.solve\(.*)time_limit=\d+", r"\1rounds=0", text)
        return re.sub(r"(time.limit[ =])\d+", r"\g<1>2", text)

    def invoke(self, program, *arguments):
        return CliRunner().invoke(APPS[program], arguments, catch_exceptions=False)

    def run_sh(self, text):
        others = []
        for line in text.replace("\\\n", " ").splitlines():
            words = [word for word in shlex.split(self.adapted(line), comments=True) if word != "&"]
            if words[:2] == ["legality", "serve"]:
                server = self.servers.enter_context(running_server(args=words[2:]))
                self.address, self.http_address = server.address, server.http_address
            elif words and words[0] in APPS:
                result = self.invoke(*words)
                expected = re.search(r"# exits with (\d)", line)
                assert result.exit_code == int(expected[1] if expected else 0), f"{line}\n{result.output}"
            elif words[:2] == ["python", "-m"] and words[2] in BENCHMARKS:
                read_arguments(*words[2:])
            elif words[:1] == ["make"]:
                subprocess.run([*words, "--dry-run"], cwd=ROOT, check=True, capture_output=True)
            elif words and not INSTALLING.fullmatch(" ".join(words)):
                assert words[0] not in ("dask", "pip", "python", "pytest"), f"nothing runs this: {line}"
                others.append(self.adapted(line))
        if others:
            subprocess.run(["bash", "-euo", "pipefail", "-c", "\n".join(others)], check=True, capture_output=True)

    def run_console(self, text):
        """Each command must print what the page shows, where `...` stands for any lines, and `…` for an id."""
        assert text.startswith("$ "), f"a console block begins with '$ ':\n{text}"
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text.replace("\\\n", " "), re.M):
            pattern = "".join("(?:.*\n)+" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
            words = shlex.split(self.adapted(command), comments=True)
            if words[0] in ("curl", "grpcurl"):
                output = self.call_server(command)
            else:
                assert words[0] in APPS and words[1] != "serve", f"nothing runs this: {command}"
                output = self.invoke(*words).output
            assert re.fullmatch(pattern.replace("…", r"[\w.]+"), output), f"{command}\n{output}"

    def call_server(self, command):
        assert USUAL_ADDRESS in command or USUAL_HTTP in command, f"this calls no server of the page: {command}"
        for program in {"curl", "grpcurl", "jq"} & {*command.split()}:
            if not shutil.which(program):
                pytest.skip(f"{program} is not installed")
        shell = ["bash", "-o", "pipefail", "-c", self.adapted(command)]
        return subprocess.check_output(shell, text=True, env={"PATH": os.environ["PATH"]})

    def run_python(self, text):
        """A block of hooks, or of calls on `rules` as the hook `extend` makes them, is loaded as a plugin."""
        if text.startswith("rules."):
            hooks = "import legality\n@legality.hookimpl\ndef bind(): return legality.Binding()\n"
            text = f"{hooks}@legality.hookimpl\ndef extend(rules):\n{textwrap.indent(text, '    ')}"
        exec(self.adapted(text), self.names)
        if "hookimpl" in text:
            plugin = SimpleNamespace(bind=self.names["bind"], extend=self.names["extend"])
            binding = plugin.bind()
            operator, category = min(binding.operators or [None]), min(binding.categories or ["flight"])
            engine = legality.Engine("easa", operator=operator, category=category, plugins=[plugin])
            assert engine.check(legality.read_rosters("examples/rosters/january.csv")[0].pairings)

    def run_yaml(self, text):
        """A ruleset with no `schema` is laid on `easa`, as are test cases with no ruleset."""
        keys, on_easa = yaml.load(text, yaml.BaseLoader), "schema: 1\nextends: [easa]\n"
        if "schedule" in keys:
            (path := Path("examples/block.run.yaml")).write_text(text)
            assert solver.read_run(path).parts
        elif "tokens" in keys:
            Path("block.yaml").write_text(text)
            with running_server("madrid", args=["--tokens", "block.yaml"]):
                pass
        else:
            text = f"tests:\n{textwrap.indent(text, '  ')}" if "cases" in keys else text
            head = "" if "schema" in keys and "cases" not in keys else "schema: 1\n" if "extends" in keys else on_easa
            Path("block.yaml").write_text(head + text)
            if "tests" in keys or "cases" in keys:
                result = self.invoke("legality", "test", "block.yaml")
                # A second line would name a rule that no case has seen both pass and fail.
                assert (result.exit_code, result.output.count("\n")) == (0, 1), f"{text}\n{result.output}"
            else:
                operator = next(iter(keys.get("operators", ())), None)
                for category in keys.get("categories", ["flight"]):
                    legality.Engine("block.yaml", operator=operator, category=category)

    def run_csv(self, text):
        Path("block.csv").write_text(text)
        headings = text.partition("\n")[0].split(",")
        if "wish" in headings:
            assert solver.read_wishes("block.csv")
        else:
            assert (legality.read_crew_list if "crew" in headings else legality.read_schedule)("block.csv")

    def run_json(self, text):
        Path("block.json").write_text(text)
        readers = {"pairings": legality.read_pairings, "rosters": legality.read_rosters}
        for key in readers.keys() & json.loads(text):
            assert readers[key]("block.json")


class ArgumentsRead(Exception):
    pass


def read_arguments(benchmark, *arguments):
    """A benchmark takes minutes, so it is stopped once it has accepted its arguments."""
    read = argparse.ArgumentParser.parse_known_args

    def read_and_stop(parser, *given):
        assert read(parser, *given)[1] == []
        raise ArgumentsRead

    with (
        patch.object(argparse.ArgumentParser, "parse_known_args", read_and_stop),
        patch.object(sys, "argv", [benchmark, *arguments]),
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),  # runpy warns of a module already imported.
        pytest.raises(ArgumentsRead),
    ):
        runpy.run_module(benchmark, run_name="__main__")


def follow(text, folder):
    with chdir(folder), ExitStack() as servers:
        # A plan that is rostered must be whole, however slow the machine.
        reader = Reader(servers, whole_plans=re.search(r"solver[ .]roster", text) is not None)
        reader.follow(blocks_in(text))
    return reader.names


@pytest.fixture(scope="module")
def readme(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readme")
    return SimpleNamespace(folder=folder, names=follow(README.read_text(), folder))


@pytest.mark.slow
def test_the_readme_leads_to_a_report_and_legal_verdicts(readme):
    assert "legal under easa-short-haul" in (readme.folder / "plan.html").read_text()
    assert readme.names["verdicts"] and all(verdict.legal for verdict in readme.names["verdicts"])


@pytest.mark.slow
def test_the_demo_leads_to_rosters(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    subprocess.run([sys.executable, "-m", "examples.demo"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "build" / "demo-rosters.html").exists()
    assert "Call now" in (tmp_path / "build" / "demo-repaired.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES[1:] if "```" in page.read_text()], ids=lambda page: page.name)
def test_every_example_runs(page, tmp_path, request):
    text = page.read_text()
    if any(re.search(r"\b(plan|pilots)\.json", block.text) for block in blocks_in(text)):
        shutil.copytree(request.getfixturevalue("readme").folder, tmp_path, dirs_exist_ok=True)
    else:
        follow("```sh\nsolver examples\n```", tmp_path)
    follow(text, tmp_path)


@pytest.mark.parametrize(
    "block",
    [
        "```\nlegality check plan.json\n```",
        "```js\nask()\n```",
        "```sh\nlegality check missing.json\n```",
        "```sh\nfalse\n```",
        "```sh\npython -m benchmarks.gerad --quick\n```",
        "```console\n$ legality schema test\nnothing\n```",
        f"```python\naddress = '{USUAL_ADDRESS}'\n```",
        "```yaml\nrules: {short: {level: duty, require: duty.lenght < 9:00}}\n```",
        '```yaml title="unused.yaml"\nschema: 1\n```',
        "~~~sh\ntrue\n~~~",
    ],
)
def test_a_block_that_fails_or_that_nothing_runs_is_found(block, tmp_path):
    with pytest.raises((AssertionError, legality.InputError, subprocess.CalledProcessError)):
        follow(block, tmp_path)


def test_a_solve_from_python_prints_nothing(papers, capfd):
    plan = solver.solve(legality.read_schedule(papers / "stockholm.csv"), legality.Engine("stockholm"), ["ARN"])
    assert plan.pairings and capfd.readouterr() == ("", "")


@pytest.mark.parametrize("benchmark", BENCHMARKS)
def test_a_benchmark_gives_its_help_and_does_nothing_else(benchmark, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        read_arguments(benchmark, "--help")
    assert capsys.readouterr().out.startswith("usage: ")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in README.read_text()] == []


def test_the_glossary_is_in_alphabetical_order():
    rows = re.findall(r"^\| ([^|(,]+)", (ROOT / "docs" / "glossary.md").read_text(), re.M)[1:]
    terms = [row.strip(" `").lower() for row in rows]
    assert terms == sorted(terms)
