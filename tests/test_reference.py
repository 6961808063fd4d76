"""The generated references are complete. `make docs` builds them into the site."""

import re
from functools import cache
from pathlib import Path

import griffe
import pytest

from legality import Engine
from legality.rules.loading.library import shipped_names
from legality.service.v1 import description_pb2, model_pb2, service_pb2, stream_pb2, tracking_pb2
from manual.references import pages
from tests.test_public import MODULES, codes, commands

ROOT = Path(__file__).parent.parent
PAGES = cache(pages)


@cache
def package():
    """The source as mkdocstrings sees it."""
    loader = griffe.GriffeLoader(search_paths=[ROOT], docstring_parser="google", docstring_options={"warnings": False})
    loader.load("legality"), loader.load("solver")
    return loader.modules_collection


def explained_by(*parts):
    """The arguments and fields that their docstrings list. One that begins "See [name][]" links to that name's."""
    docstrings = [part.docstring for part in parts if part and part.docstring]
    docstrings += [package()[see[1]].docstring for it in docstrings if (see := re.match(r"See \[(.+?)]\[]", it.value))]
    sections = [section for each in docstrings for section in each.parsed]
    listed = (each for it in sections if it.kind.value in ("parameters", "attributes") for each in it.value)
    return {each.name.lstrip("*") for each in listed if each.description}


def unexplained(name, part):
    if not part.docstring:
        yield name
    wanted, explained = [], explained_by(part)
    if part.is_function or part.is_class:
        wanted = [each.name for each in part.parameters if each.name not in ("self", "cls") and each.name[0] != "_"]
    if part.is_class:
        explained |= explained_by(part.all_members.get("__init__"))
        for short, member in part.all_members.items():
            if short[0] != "_" and member.is_function:
                yield from unexplained(f"{name}.{short}", member)
            elif short[0] != "_" and not member.docstring and is_promised(member):
                wanted.append(short)
    yield from (f"{name}: {each}" for each in dict.fromkeys(wanted) if each not in explained)


def is_promised(attribute):
    """Fields, properties and members of enumerations are. Neither is what only `__init__` sets, nor derives."""
    set_in_init = attribute.labels == {"instance-attribute"} and attribute.value is not None
    return not set_in_init and "init=False" not in str(attribute.value)


@pytest.mark.slow
@pytest.mark.parametrize("module", MODULES)
def test_every_promised_name_is_in_the_reference_with_each_argument_and_field_explained(module):
    names = [f"{module}.{name}" for name in __import__(module, fromlist=["__all__"]).__all__]
    assert re.findall(r"^::: (.*)", PAGES()[f"reference/{module}.md"], re.M) == names
    assert [each for name in names for each in unexplained(name, package()[name])] == []


def test_what_a_docstring_leaves_out_is_found():
    source = '''
        class Trip:
            """A trip.

            Attributes:
                id: Its name.
            """
            id: str
            base: str
            def fly(self, when): ...
    '''
    with griffe.temporary_visited_module(source, docstring_parser="google") as module:
        assert [*unexplained("Trip", module["Trip"])] == ["Trip.fly", "Trip.fly: when", "Trip: base"]


def section(page, heading):
    return re.split(r"\n#+ ", re.split(rf"\n#+ `?{heading}`?\n", PAGES()[f"reference/{page}.md"])[1])[0]


def test_every_flag_of_every_command_is_in_the_reference():
    for program, name, command in commands():
        flags = [flag for each in command.params if not each.hidden for flag in each.opts if flag[0] == "-"]
        assert [flag for flag in flags if flag not in section("commands", f"{program} {name}")] == []


def test_every_field_of_every_message_is_in_the_reference():
    for stubs in (description_pb2, model_pb2, service_pb2, stream_pb2, tracking_pb2):
        for name, message in stubs.DESCRIPTOR.message_types_by_name.items():
            assert re.findall(r"^\| `(\w+)`", section("grpc", name), re.M) == [each.name for each in message.fields]


def test_every_code_is_in_the_reference():
    rows = re.findall(r"^\| `(.+?)` \| `(\w+)` \| \w", PAGES()["reference/codes.md"], re.M)
    assert sorted(f"code {code}: {error}" for code, error in rows) == codes()


@pytest.mark.parametrize("rules", sorted(shipped_names()))
def test_every_parameter_is_in_the_reference_under_its_ruleset_or_one_that_it_extends(rules):
    own = section("parameters", rules)
    text = own + "".join(section("parameters", each) for each in re.findall(r"\]\(#(.+?)\)", own))
    assert [it.name for it in Engine(rules).describe().parameters if f"| `{it.name}` | " not in text] == []
