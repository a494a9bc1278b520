"""Every generated label has a translation, with the same placeholders, in every language."""

import ast
import json
import re
from functools import cache
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "plugin" / "mkdocs_grammar"
LABELS = PACKAGE / "data" / "labels"
# The five are named so that a missing file fails. Any other file is held to the same rules.
LANGUAGES = sorted({"de", "es", "fr", "pt", "zh", *(path.stem for path in LABELS.glob("*.json"))})


@cache
def say_calls():
    """The place of each call, with its template, or None if that is not a literal."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"), str(path))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", None)) == "say":
                first = node.args[0] if node.args else None
                literal = isinstance(first, ast.Constant) and isinstance(first.value, str)
                found.append((f"{path.relative_to(PACKAGE)}:{node.lineno}", first.value if literal else None))
    return found


def translations(language):
    return json.loads((LABELS / f"{language}.json").read_text("utf-8"))


def placeholders(text):
    """A stray brace counts as one, so that it shows up as a difference."""
    return sorted(re.findall(r"\{[^{}]*\}|[{}]", text))


def test_every_template_is_a_literal():
    assert say_calls()
    assert [place for place, template in say_calls() if template is None] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_exactly_the_templates_in_the_source(language):
    templates = {template for _, template in say_calls() if template is not None}
    assert set(translations(language)) == templates


@pytest.mark.parametrize("language", LANGUAGES)
def test_translations_keep_their_placeholders(language):
    changed = {k: text for k, text in translations(language).items() if placeholders(text) != placeholders(k)}
    assert changed == {}
