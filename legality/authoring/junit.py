"""Test results as JUnit XML, which CI systems read."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from legality.authoring.testing import SuiteResult

# XML 1.0 cannot hold these, even escaped.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_junit(suites: Sequence[SuiteResult]) -> str:
    """A wrong verdict is a failure, and a case that could not be judged is an error."""
    root = ElementTree.Element("testsuites")
    for suite in suites:
        element = _add(root, "testsuite", name=suite.name, time=f"{suite.seconds:.3f}")
        for outcome in suite.outcomes:
            place = outcome.name.place.position
            where = {} if isinstance(place, str) else {"file": place.file, "line": str(place.line)}
            case = _add(element, "testcase", name=outcome.name, classname=suite.name, **where)
            if outcome.problems:
                fault = _add(case, "error" if outcome.is_broken else "failure", message=outcome.problems[0])
                fault.text = _legible("\n".join((*outcome.problems, *outcome.trace)))
        for promise in suite.false_promises:
            _add(
                _add(element, "testcase", name="monotone rules", classname=suite.name), "failure", message=str(promise)
            )
    for element in (root, *root):
        for key, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(key, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add(parent: ElementTree.Element, tag: str, **attributes: str) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {key: _legible(text) for key, text in attributes.items()})


def _legible(text: str) -> str:
    return _FORBIDDEN.sub(lambda match: ascii(match[0])[1:-1], str(text))
