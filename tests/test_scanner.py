"""Blocks are found, on their true lines, exactly where a reader sees them."""

import re

import markdown
import pytest

from pages import block, errors, run

BAD = "```grammar\nS -> a\n%assert not ll1\n```"


def indented(prefix, text=BAD):
    return "\n".join(prefix + line for line in text.split("\n"))


FOUND = {
    "front matter": f"---\ntitle: x\n---\n\n{BAD}",
    "tildes": BAD.replace("`", "~"),
    "admonition": "!!! note\n\n" + indented("    "),
    "tab in details": '??? tip\n\n    === "One"\n\n' + indented(" " * 8),
    "tabs": "!!! note\n\n" + indented("\t"),
    "list": "1. Item\n\n" + indented("    "),
    "nested list": "- a\n    - b\n\n" + indented(" " * 8),
    "marker line": "- " + indented("  ").lstrip(),
    "after a fence on a marker line": f"- ```python\n  x\n  ```\n\n{BAD}",
    "quote": indented("> "),
    "list in a quote": indented("> ", "- a\n\n" + indented("    ")),
    "after text": f"Words\n{BAD}\nMore",
    "after a comment sign in code": f"`<!--` opens one.\n\n{BAD}\n\n`-->`",
}
HIDDEN = {
    "longer fence": f"````markdown\n{BAD}\n````",
    "other fence": f"~~~\n{BAD}\n~~~",
    "indented code": "Words\n\n" + indented("    "),
    "code in an admonition": "!!! note\n\n" + indented(" " * 8),
    "comment": f"<!--\n{BAD}\n-->",
    "code span": "Write `<!-- grammar: check first -->` there.",
    "remark": "<!-- grammar is the next topic -->\n<!-- check this later -->",
}
EXTENSIONS = [
    "mkdocs_grammar",
    "admonition",
    "tables",
    "meta",
    *(f"pymdownx.{name}" for name in ("superfences", "details", "arithmatex")),
]


def html(text):
    return markdown.markdown(
        text,
        extensions=[*EXTENSIONS, "pymdownx.tabbed"],
        extension_configs={"pymdownx.tabbed": {"alternate_style": True}},
    )


@pytest.mark.parametrize("name", FOUND)
def test_found(name):
    text = FOUND[name]
    assert [f.place.number for f in errors(text)] == [text[: text.index("%assert")].count("\n") + 1]
    page = html(text.replace("not ll1", "ll1"))
    assert page.count('<figure class="gr"') == 1 and "GRAMMARBLOCK" not in page and "%assert" not in page


@pytest.mark.parametrize("name", HIDDEN)
def test_hidden(name):
    assert run(HIDDEN[name]).findings == []
    assert "<figure" not in html(HIDDEN[name])


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_a_remark_hides_no_directive_after_it(gap):
    text = block("S -> a") + f"\nWords <!-- later --> more <!--{gap}grammar: assert not ll1{gap}-->\n"
    assert [(f.code, f.place.number) for f in errors(text)] == [("mismatch", 5 + gap.count("\n"))]


def test_a_block_stays_in_its_container_and_a_checked_table_stays_a_table():
    table = "<!-- grammar: check first -->\n| | FIRST |\n|-|-|\n| S | a |"
    page = html("!!! note\n\n" + indented("    ", block("S -> a") + table) + "\n\nAfter $x$")
    assert page.index("<figure") < page.index("<table>") < page.rindex("</div>") < page.index("arithmatex")


@pytest.mark.parametrize(
    "text",
    [
        "<!-- grammer: check first -->",
        "<!-- grammar check first -->",
        "<!-- Grammar: check first -->",
        "<!-- grammar; check first -->",
        "<!-- check first-follow -->",
        "<!-- %check first -->",
        "<!-- grammar: chek first -->",
        "<!-- grammar: -->",
        "<!-- grammar: check first",
        "<!- grammar: check first ->",
        "```grammar %check first\nS -> a\n```",
        "```grammer\nS -> a\n```",
        "```grammar\nS -> a",
    ],
)
def test_a_near_miss_is_an_error(text):
    assert [(f.code, f.place.number) for f in errors(f"{block('S -> a')}\n{text}\n")] == [("syntax", 5)]


def test_stacked_checks_take_successive_artefacts():
    checks = "<!-- grammar: check first wrong -->\n<!-- grammar: check first -->\n"
    outcome = run(
        f"{block('S -> a | b')}{checks}\nFIRST(S) = {{a}}\n\nThat was wrong, and this is right:\n\nFIRST(S) = {{a, b}}"
    )
    assert (outcome.checked, outcome.findings) == (2, [])


def test_a_check_does_not_reach_past_the_next_block():
    page = block("S -> a", "%check first") + "\nWords\n\n" + block("%show follow") + "\nFIRST(S) = {a}"
    assert [f.code for f in errors(page)] == ["unreadable"]


def test_settings_in_front_matter():
    page = (
        "---\ngrammar:\n  on_mismatch: warn\n  end_marker: '#'\n---\n"
        + block("S -> a", "%check follow")
        + "FOLLOW(S) = {}"
    )
    assert [(f.severity, f.message) for f in run(page).findings] == [("warning", "FOLLOW(S) lacks #")]
    assert [f.place.number for f in errors("---\ntitle: x\ngrammar: {end: x}\n---\n")] == [3]


@pytest.mark.parametrize(
    "page",
    [
        "1. one\n    {fence}\n    after\n2. two",
        "- x\n    <!-- grammar: assert ll1 -->\n    - y\n- z",
        "Text[^1]\n\n[^1]: note\n\n    {fence}\n\n    <!-- grammar: assert ll1 -->\n\n    more",
    ],
)
def test_the_markdown_round_a_block_keeps_its_shape(page):
    page = block("S -> a", "%hide") + "\n" + page.format(fence="```grammar\n    S -> b\n    ```")
    ours = markdown.markdown(page, extensions=["mkdocs_grammar", "footnotes", "pymdownx.superfences"])
    plain = markdown.markdown(page, extensions=["footnotes", "pymdownx.superfences"])
    assert re.findall("</?(?:li|ul|ol)", ours) == re.findall("</?(?:li|ul|ol)", plain) and "<pre" not in ours
