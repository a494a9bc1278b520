"""What a cell says that a parser does: `s5`, `r2 A → b`, `match id`, or a production in free words."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from ..analysis.grammar import Grammar, Symbols
from .characters import level
from .symbols import ARROW, Vocabulary, production_of
from .words import bare, find_word, is_word, pattern

Rule = tuple[str, Symbols]
_STATE = r"(?:(?:[iqse]|state)\s?_?)?(\d+(?:[-_]\d+)*)"
_CIRCLED = str.maketrans({chr(0x245F + n): f"({n})" for n in range(1, 21)})


class Said(NamedTuple):
    #: shift, goto, reduce, accept, match, pop, push, side or error; a bare production is a reduce.
    kind: str
    #: A state's name, or a rule's number.
    number: str | None = None
    rule: Rule | None = None
    symbol: str | None = None


def state_name(text: str) -> str | None:
    """`I4`, `q_4`, `State 4:` and `4` are all "4". A merged `3,6` or `3-6` is "3-6"."""
    found = re.fullmatch(
        rf"(?:{pattern('state')}\s*)?\(?(?:[iqsezcl]{{1,2}}\s?_?)?\(?(\d{{1,9}}(?:\s*[-_,/]\s*[iqs]?\d+)*)\)?\s*[:.]?",
        bare(level(text.strip())),
    )
    return "-".join(re.findall(r"\d+", found[1])) if found else None


def rule_at(g: Grammar, v: Vocabulary, text: str, arrow: re.Match[str]) -> tuple[Rule, int, int] | None:
    """The rule round an arrow in free text, with where it starts and stops."""
    before = text[: arrow.start()].rstrip()
    sizes = range(min(len(before), 40), 0, -1)
    size = next(
        (
            n
            for n in sizes
            if v.one(before[-n:]) in g.rules
            and before[-n] != " "
            and not re.search(r"[A-Za-z]{2}$", before[: len(before) - n + 1][-2:] if n < len(before) else "")
        ),
        0,
    )
    if not size:
        return None
    lhs = v.one(before[-size:]) or ""
    rest = text[arrow.end() : arrow.end() + 400]
    cuts = [m.start() for m in re.finditer(r"(?<!\s)(?:\s|$|[,;.:()\[\]/|]|[^\x00-\u2fff])", rest)][::-1]
    sides = [(cut, side) for cut in cuts if rest[:cut].strip() and (side := v.attempt(rest[:cut])) is not None]
    if not sides:
        return ((lhs, ()), len(before) - size, len(text)) if rest.strip() in ("", "e", "#", "∅") else None
    # A shorter reading is taken only if what it leaves is punctuation, a remark or the next rule.
    lead = before[: len(before) - size]
    bracketed = lead.count("(") + lead.count("[") > lead.count(")") + lead.count("]")
    leaves = re.compile(rf"\s*[,;/|]\s*\S|\s+\S+\s*{ARROW}|\s\s|\s\([^()]*\)$")
    closed = [c for c in sides if bracketed and re.match(r"\s*[)\]]\W*$", rest[c[0] :])]
    others = [c for c in sides if c is sides[0] or leaves.match(rest, c[0])]
    cut, side = next((c for c in closed + others if production_of(g, lhs, c[1])), sides[0])
    return (lhs, side), len(before) - size, arrow.end() + cut


def rules_in(g: Grammar, v: Vocabulary, text: str) -> tuple[list[Rule], str] | None:
    """The rules in a text, and the text with \\0 in their place. None if an arrow is in no readable rule."""
    found = []
    at = 0
    while arrow := re.compile(ARROW).search(text, at):
        placed = rule_at(g, v, text, arrow)
        if placed is None:
            return None
        rule, start, stop = placed
        found.append(rule)
        text, at = f"{text[:start]}\0{text[stop:]}", start + 1
    return found, text


@cache
def _entry() -> re.Pattern[str]:
    number = r"[\s_(\[]*(?:[rp]\s?)?(\d+)\s*[)\].:]*"
    return re.compile(
        rf"[\s,;/|&]*(?:(?P<accept>{pattern('accept')}|a(?![a-z\d]))[!.]?"
        rf"|(?P<reduce>{pattern('reduce')})(?:\s*(?:by|with|using|por|par|mit|rule)\b)*(?:{number})?(?:[\s:(\[]*(?P<rule>\0)\s*[)\]]?)?"
        rf"|(?P<shift>{pattern('shift', 'goto')}|g|e)?(?:\s*(?:and|to|state|go to|goto)\b)*[\s_(\[]*{_STATE}\s*[)\]]?"
        rf"|[(\[]?(?P<bare>\0)[)\]]?|(?P<lone>{pattern('shift')}))"
    )


def read_entries(g: Grammar, v: Vocabulary, text: str) -> list[Said] | None:
    """The actions in one cell of an LR table. None if any of it cannot be read."""
    if not text or is_word(text, "blank"):
        return []
    with_rules = rules_in(g, v, text.replace("\n", " ; ")) if re.search(ARROW, text) else ([], text)
    if with_rules is None:
        return None
    rules, rest = with_rules[0], bare(level(with_rules[1].translate(_CIRCLED))).rstrip(" !⚠")
    rest = re.sub(r"\W*\(?\b(?:s/r |r/r )?conflict\w*\W*$", "", rest)
    found = []
    at = 0
    while at < len(rest):
        match = _entry().match(rest, at)
        if not match or match.end() == at or (match["reduce"] and not (match[3] or match["rule"])):
            return None
        at = match.end()
        if match["accept"]:
            found.append(Said("accept"))
        elif match["reduce"] or match["bare"]:
            found.append(Said("reduce", match[3], rules.pop(0) if match["rule"] or match["bare"] else None))
        else:
            found.append(Said("error" if match["shift"] == "e" else "shift", match[6] and match[6].replace("_", "-")))
    return found


def read_stack_moves(v: Vocabulary, text: str) -> list[Said]:
    """A right side alone, or `pop T, push Y int`. A word claims something only if just symbols follow it."""
    if text and (side := v.attempt(text)) is not None and not text.isdecimal() and not is_word(text, "blank"):
        return [Said("side", rule=("", side))]
    found = []
    for clause in re.split(r"[,;]\s+(?=[^\W\d]{3})|\s+(?:and|then)\s+|\n", text):
        for kind in ("pop", "push"):
            word = find_word(clause, kind)
            symbols = v.attempt(clause[word.end() :].strip(" :")) if word and word.start() == 0 else None
            if symbols and (kind == "push" or len(symbols) == 1):
                found.append(Said(kind, rule=("", symbols)))
    return found


def read_action(g: Grammar, v: Vocabulary, text: str, bottom_up: bool) -> list[Said] | None:
    """All that a trace's action cell claims, which in free words may be nothing. None for a garbled rule."""
    text = text.replace("\n", " ; ").translate(_CIRCLED)
    rules, rest = rules_in(g, v, text) or ([], text)
    arrow = re.search(rf"(\S+?)\s*{ARROW}\s*\S", rest)
    if arrow and (v.one(arrow[1]) in g.rules and not (bottom_up and re.search(rf"{ARROW}\s*[Iq]?\d", rest))):
        return None
    lower = bare(level(rest))
    if find_word(rest, "error") and not rules:
        return [Said("error")]
    number = re.search(
        rf"(?:{pattern('reduce')}|rule|production|^)(?:\s*(?:by|with|using|rule)\b)*[\s_(\[#]*(\d+)(?![-\d])\W*(?:$|\0|[,;:(])",
        lower,
    )
    if (
        rules
        or (number and (not bottom_up or number.start(1) > 0))
        or (bottom_up and re.search(rf"{pattern('reduce')}(?<=\w\w)|^r$", lower))
    ):
        goto = (
            re.search(rf"{pattern('goto')}\s*(?:[\[(].*?[\])]\s*=|=|:)?\s*{_STATE}\W*$", lower) if bottom_up else None
        )
        reductions = [Said("reduce", number and number[1], rule) for rule in rules[:1] or [None]]  # type: ignore[list-item]
        return reductions + ([Said("goto", goto[1])] if goto else [])
    if (word := find_word(rest, "accept")) and (len(word[0]) > 2 or is_word(rest, "accept")):
        return [Said("accept")]
    word = (
        re.search(rf"{pattern('shift')}(?:(?<=\w\w)|(?=[\s_(]*\d)|$)", lower) if bottom_up else find_word(rest, "match")
    )
    if not word:
        return []
    after = rest[word.end() :].strip(" :") if len(lower) == len(rest) else lower[word.end() :].strip(" :")
    symbol = v.one(after or rest[: word.start()]) or v.one(after[1:-1] if after[:1] + after[-1:] == "()" else "\0")
    target = re.search(rf"(?:^|[\s(,])\(?{_STATE}\)?\W*$", bare(after)) if bottom_up else None
    if bottom_up and target and symbol:  # a digit that is also a terminal could be either
        return [Said("shift")]
    return [
        Said(
            "shift" if bottom_up else "match",
            target and target[1].replace("_", "-"),
            None,
            symbol if symbol in g.bit else None,
        )
    ]
