"""Pages in many authors' styles. Those in cases/authors and cases/lectures, and their verdicts, are model-written."""

import json
from pathlib import Path

import pytest

from pages import audited, errors, fixed, shown

CASES = Path(__file__).parent / "cases"
AUTHORS = json.loads((CASES / "authors" / "expected.json").read_text())


def text(*path):
    return CASES.joinpath(*path).read_text("utf-8")


@pytest.mark.parametrize("case", json.loads(text("notation.json")), ids=lambda case: ascii(case["text"][:20]))
def test_notation(case):
    assert [[lhs, list(rhs)] for lhs, rhs in shown(case["text"], "grammar").data["productions"]] == case["productions"]


@pytest.mark.parametrize(("name", "wanted"), json.loads(text("pages.json")).items())
def test_page(name, wanted):
    found = errors(text("pages", name))
    lines = [f.place.number for f in found]
    assert {f.code for f in found} == ({wanted["code"]} if wanted else set())
    if wanted:
        assert set(lines) <= set(wanted["lines"]) if wanted.get("any") else lines == wanted["lines"]


@pytest.mark.parametrize("name", AUTHORS)
def test_author(name):
    page = text("authors", name)
    assert sorted({f.place.number for f in errors(page)}) == (AUTHORS[name] or [])
    if any(f.patches for f in errors(page)):
        assert errors(fixed(page)) == []


def test_audit_raises_no_false_alarm_and_finds_most_mistakes():
    alarms = {name for name in AUTHORS if audited(text("authors", "plain", name)).wrong}
    assert all(AUTHORS[name] for name in alarms)
    assert len(alarms) >= 0.7 * sum(map(bool, AUTHORS.values()))


@pytest.mark.parametrize("path", sorted((CASES / "lectures").glob("*.md")), ids=lambda path: path.name)
def test_audit_finds_no_error_in_a_right_lecture(path):
    assert [f.message for f in audited(path.read_text("utf-8")).findings if f.severity == "error"] == []
