"""Cutting a rule's text into alternatives: bars, slashes, ranges, and the spellings of ε."""

import re
from collections.abc import Sequence

from ..analysis.grammar import Production
from ..report.findings import ReadError
from .layout import Written
from .quoting import HELD, Quoting

_BAR = re.compile(r"(?<!\|)\|(?!\|)|(?<=\|\|)\|(?!\|)")
_BAR_AS_TERMINAL = re.compile(r"(?<=\| )\|(?= \|)")
_EMPTY_IN_BRACKETS = re.compile(r"(?:(?<=\| )|(?<=\|))\((?:epsilon|empty|empty string)\)(?=\s*(?:$|\|))")
_DOTS = r"(?:…|\.{2,4})"
_ALWAYS_EMPTY = frozenset(["ε", "%empty", "Λ", "Ɛ"])
#: Signs and words that are often ε, but are terminals unless something shows otherwise.
PERHAPS_EMPTY = re.compile(r"[#&@$∅~_?ΦφE空]|e|(?i:null|nil|none|vazio|vacio|vide|e[pslioy]{4,6}n|lambda|empty|void)")
#: Empty only when they never stand beside another symbol.
_OFTEN_EMPTY = frozenset(["λ", "eps", "epsilon", "Epsilon", "EPSILON", "EPS", "empty", "lambda", "^", "∈", "€", "\\e"])


def alternatives(
    rules: list[Written], nonterminals: set[str], quoting: Quoting
) -> tuple[list[list[str]], list[Written]]:
    """The alternatives of each rule, and the rules in which reading `/` as a bar was a close call."""
    bodies = (
        _BAR_AS_TERMINAL.sub(quoting.hide("|"), _EMPTY_IN_BRACKETS.sub("ε", rule.body))
        if "|" in rule.body
        else rule.body
        for rule in rules
    )
    by_bar = [[side.strip() for side in _BAR.split(body)] for body in bodies]
    votes = [_slash_vote(rule, sides, nonterminals) for rule, sides in zip(rules, by_bar, strict=True)]
    has_a_close_call = 1 in votes
    operators = {
        rule.lhs for rule, sides in zip(rules, by_bar, strict=True) if has_a_close_call and _has_operator_rule(sides)
    }
    certain = max(votes, default=0) >= 2
    found, doubtful = [], []
    for rule, sides, vote in zip(rules, by_bar, votes, strict=True):
        if vote == 1 and rule.lhs in operators and not certain:
            vote = -1
        if vote >= 2 or (vote == 1 and certain):
            sides = [piece.strip() for side in sides for piece in _at_slashes(side)]
        elif vote == 1 and not any(len(other) > 1 for other in by_bar):
            doubtful.append(rule)
        found.append(sides)
    return found, doubtful


def _at_slashes(side: str) -> list[str]:
    """Where some slashes have spaces round them, one that touches a symbol is the operator."""
    return re.split(r"\s/(?=\s)", side) if re.search(r"\s/\s+/\S", side) else side.split("/")


def _has_operator_rule(sides: list[str]) -> bool:
    return any("/" not in side and re.search(r"[*×%]|\bdiv\b|\bmod\b", side) for side in sides)


def _slash_vote(rule: Written, sides: list[str], nonterminals: set[str]) -> int:
    """2 if the slashes of a rule must separate alternatives, 1 if they may, and 0 if they do not."""
    if "/" not in rule.body:
        return 0
    slashed = [[piece.strip() for piece in _at_slashes(side)] for side in sides if "/" in side]
    pieces = [piece for side in slashed for piece in side]
    if not pieces or "" in pieces or any(re.fullmatch(r"[(\[<{]|.*[<(]", piece) for piece in pieces):
        return 0
    if any(
        piece in _ALWAYS_EMPTY or piece in _OFTEN_EMPTY - {"^"} or piece.lower() in ("none", "null") for piece in pieces
    ):
        return 2
    if rule.lhs in pieces or len(sides) > 1:  # A → A is no sensible alternative
        return 0
    if len(pieces) > 2:
        return 2
    if all(piece in nonterminals for piece in pieces):
        return 1
    spaced = re.search(r"\s/\s", rule.body) is not None
    tight = any(len(p.split()) == 1 and p not in nonterminals and not p.islower() and len(p) > 1 for p in pieces)
    recursive = any(re.search(rf"(?<![A-Za-z]{{3}}){re.escape(rule.lhs)}(?!')", piece) for piece in pieces)
    letters = all(re.fullmatch(r"[a-z01]{1,3}", piece) for piece in pieces) and len(set(pieces)) > 1
    return 2 if recursive or (spaced and tight) or (letters and "id" not in pieces) or tight else 1


def expand_ranges(rule: Written, sides: list[str], quoting: Quoting) -> list[str]:
    """`0 | 1 | … | 9`, `0 | 1 | 2 … | 9` and `a..z`, written out."""
    if "…" not in rule.body and ".." not in rule.body:
        return sides
    one = rf"(?:[^\W_]|{HELD})"
    items: list[str] = []
    for side in sides:
        if dotted := re.fullmatch(rf"({one})?\s*{_DOTS}\s*({one})?", side):
            items += [item for item in (dotted[1], "…", dotted[2]) if item]
        else:
            items.append(side)
    if "…" not in items or len(items) == 1:
        return sides
    found: list[str] = []
    for k, item in enumerate(items):
        if item != "…":
            found.append(item)
            continue
        low, high = (
            quoting.text.get(s, s) for s in (items[k - 1] if k else "", items[k + 1] if k + 1 < len(items) else "")
        )
        alike = len(low) == len(high) == 1 and any(
            test(low) and test(high) for test in (str.isdigit, str.islower, str.isupper)
        )
        if not alike or not 0 < ord(high) - ord(low) < 64:
            raise ReadError(
                rule.place,
                "the dots in this rule stand for alternatives that cannot be worked out",
                "write them out, or quote '...' if it is a terminal; a range reads 0 | 1 | ... | 9",
            )
        found += [quoting.hide(chr(code)) for code in range(ord(low) + 1, ord(high))]
    return found


def empty_words(sides: list[list[str]], declared: set[str]) -> set[str]:
    """The words that mean ε in a grammar whose rules have these alternatives."""
    every = [side for rule in sides for side in rule]
    words = set(_ALWAYS_EMPTY)
    has_epsilon = not words.isdisjoint(every)
    for word in _OFTEN_EMPTY.intersection(every):
        pattern = re.compile(rf"(?<![^\W\d]){re.escape(word)}(?![^\W\d])" if len(word) > 1 else re.escape(word))
        beside = any(side != word and pattern.search(side) for side in every)
        operator = word in "^∈" and any(word in rule and _has_sign(rule, word) for rule in sides)
        if not (beside or operator or (has_epsilon and word in ("^", "∈", "€", "lambda", "empty"))):
            words.add(word)
    return words - declared


def lone_words(productions: Sequence[Production], any_word: bool = False) -> list[str]:
    """The terminals that might be ε: each is a whole right side wherever it stands, and nothing else is ε."""
    names = {p.lhs for p in productions}
    beside_others = {s for p in productions if len(p.rhs) > 1 for s in p.rhs}
    lone = dict.fromkeys(p.rhs[0] for p in productions if len(p.rhs) == 1)
    has_epsilon = any(not p.rhs for p in productions)
    likely = (s for s in lone if PERHAPS_EMPTY.fullmatch(s) or (any_word and _ends_a_tail(s, productions)))
    return [s for s in likely if s not in names | beside_others and not has_epsilon]


def _ends_a_tail(word: str, productions: Sequence[Production]) -> bool:
    """A → α A | word, and nothing else."""
    owners = {p.lhs for p in productions if p.rhs == (word,)}
    return len(word) > 2 and all(p.rhs[-1:] in ((word,), (p.lhs,)) for p in productions if p.lhs in owners)


def _has_sign(sides: list[str], other_than: str) -> bool:
    return any(
        side != other_than and re.fullmatch(r"[^\w\s]{1,2}", side) and not re.match(HELD, side) for side in sides
    )
