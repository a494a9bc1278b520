"""Finding the rules in lines of text: arrows, labels, numbers and continuation lines."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from ..report.findings import ReadError
from ..report.phrases import quoted
from ..report.places import Line
from .arrows import AN_ARROW, ARROW, CJK
from .quoting import HELD

_NAME = rf"(?:{HELD}'*|[^\W\d](?:[\w'\"-]|(?<=_)\{{\w+\}})*?)"
_NUMBER = r"(?:\((\d{1,5})\)|\[(\d{1,5})\]|[RrPp]?(\d{1,5})\s*[.):](?![:=])|[Rr]?(\d{1,5})(?=\s)|([⓪①-⑳]))"
_BULLET = re.compile(r"\s*(?:(?:[-*+•]|\(?[a-z]\))\s+)?")
_NUMBERED = re.compile(rf"\s*{_NUMBER}\s*")
_WEAK = re.compile(rf"\s*({_NAME})\s*(:=|:|=)")
_LABEL = re.compile(r"\s*(?:[^\W\d][^:=|→]{0,40}:(?![:=])|[PR]\s*=|G\S{0,3}\s*=(?!>))\s*(\{)?\s*")
_LATER_HEAD = re.compile(
    rf"(?P<gap>\s*[,;。]\s*|,?\s(?:and|{CJK}{{1,3}})\s|\s+)(?P<number>{_NUMBER}\s*)?(?P<name>{_NAME})\s*$"
)
_TRAILING_NUMBER = re.compile(r"(?:(?<![\s….])[\s….]+\((\d{1,5})\)|(?<![\s….])[\s….]*([⓪①-⑳]))\s*$")
_TUPLE = re.compile(r"\s*G\S{0,3}\s*=\s*[(<][^→>]*,[^→>]*,[^→>]*[)>]\W*$")

#: The body of a rule whose name stands alone on its line, as in Yacc.
_AWAITED = "\0"


@dataclass
class Written:
    """One left side with the text of its alternatives."""

    place: Line
    lhs: str
    body: str
    number: int | None = None
    #: Whether it is a continuation line, which takes its left side from the rule before.
    inherits: bool = False


def _number(match: re.Match[str] | None) -> int | None:
    text = next((group for group in match.groups() if group), None) if match else None
    return None if text is None else int(text) if text.isdecimal() else int(unicodedata.numeric(text))


def _strip_marks(text: str) -> tuple[str, int | None]:
    text = _BULLET.sub("", text, 1)
    text = re.sub(r"^(\d{1,3}),", r"\1.", text) if text[:1].isdigit() else text  # 1、 in Chinese
    numbered = _NUMBERED.match(text)
    if numbered and not (numbered[0].strip().isdecimal() and AN_ARROW.match(text, numbered.end())):
        return text[numbered.end() :], _number(numbered)
    return text, None


@lru_cache(maxsize=4096)
def looks_like_rule(text: str) -> bool:
    """Whether a plain line starts as a rule does."""
    text = _strip_marks(text)[0]
    if (label := _LABEL.match(text)) and AN_ARROW.search(text, label.end()):
        text = _strip_marks(text[label.end() :])[0]
    return re.match(rf"(?:<[^<>]+>'*|{_NAME})\s*(?:-{{1,2}} ?>|→|::=|—>|–>)|<[^\W\d][^<>=]*>\s*:?=\s", text) is not None


def _cleaned(lines: list[Line]) -> list[tuple[Line, str, int | None]]:
    """Each line without what is no part of a rule, and with its number."""
    rows = [(line, *_strip_marks(line.text.rstrip("。 "))) for line in lines if not _TUPLE.match(line.text)]
    trailing = [_TRAILING_NUMBER.search(text) for _, text, _ in rows]
    if all(trailing) and (len(rows) > 1 or any("  " in found[0] for found in trailing if found)):
        return [
            (line, text[: end.start()], _number(end))
            for (line, text, _), end in zip(rows, trailing, strict=True)
            if end
        ]
    return rows


def _without_labels(rows: list[tuple[Line, str, int | None]]) -> Iterator[tuple[Line, str, int | None]]:
    """`G:` before the rules, and the braces of `P = { … }`."""
    braced = False
    for k, (line, text, number) in enumerate(rows):
        if (label := _LABEL.match(text)) and _is_label(text, label):
            braced |= bool(label[1])
            text, number = _strip_marks(text[label.end() :])
        yield line, re.sub(r"\s*\}\s*\.?$", "", text) if braced and k == len(rows) - 1 else text, number


def read_layout(lines: list[Line]) -> list[Written]:
    rows = _cleaned(lines)
    texts = [text for _, text, _ in rows]
    weak = sum(bool(_WEAK.match(t)) and not AN_ARROW.search(t) and not t.endswith((":", "{")) for t in texts)
    by_arrow = sum(bool(AN_ARROW.search(t)) for t in texts) >= max(weak, 1)
    starters = {found[1] for t in texts if (found := re.match(rf"({_NAME})\s*{ARROW}", t))}
    rules: list[Written] = []
    for k, (line, text, number) in enumerate(_without_labels(rows) if by_arrow else rows):
        text, last = text.strip(), rules[-1] if rules else None
        arrow, head = AN_ARROW.search(text), _WEAK.match(text)
        if not text:
            continue
        if last and last.body == _AWAITED and (opening := re.match(rf"{ARROW}|:=|[:=]", text)):
            last.body = text[opening.end() :]
        elif last and (opening := re.match(rf"\||/(?=\s)|{ARROW}", text)):
            last.body = last.body.rstrip().removesuffix("|")
            rules.append(Written(line, last.lhs, text[opening.end() :], number, inherits=True))
        elif arrow and arrow.start() and (by_arrow or not head or arrow.start() <= head.start(2)):
            first = Written(line, text[: arrow.start()].strip(), text[arrow.end() :], number)
            rules += _on_one_line(first, arrow[0], starters)
        elif head:
            rules += _on_one_line(Written(line, head[1], text[head.end() :], number), head[2], None)
        elif re.fullmatch(_NAME, text) and "".join(texts[k + 1 : k + 2]).startswith((":", "=")):
            rules.append(Written(line, text, _AWAITED, number))
        elif last and (text == ";" or _goes_on(last, line, texts[-1].endswith(";"))):
            last.body += " " + text
        else:
            advice = "a rule reads A -> α | β, a directive starts with %, and a comment with //"
            raise ReadError(line, f"this line is no rule: {quoted(line.raw or line.text)}", advice)
    return _without_punctuation(rules)


def _is_label(text: str, label: re.Match[str]) -> bool:
    arrow = AN_ARROW.search(text)
    rest = text[label.end() :]
    return not rest.strip() or (arrow is not None and arrow.start() > label.end())


def _goes_on(last: Written, line: Line, yacc: bool) -> bool:
    """Whether a line without an arrow carries on the rule before it."""
    body = last.body.rstrip()
    indented = line.text[:1].isspace()
    return body.endswith("|") or (indented and (not body or (yacc and not body.endswith(";"))))


def _on_one_line(first: Written, arrow: str, starters: set[str] | None) -> list[Written]:
    """Cut a line at each later arrow that starts a rule. Any other is a terminal, as in `T → T -> T`."""
    rules = [first]
    pieces = first.body.split(arrow)
    first.body = pieces[0]
    for piece in pieces[1:]:
        last = rules[-1]
        offset = max(0, len(last.body) - 120)
        head = _LATER_HEAD.search(last.body, offset)
        if head and _starts_rule(head, last.body[: head.start()], starters):
            last.body = last.body[: head.start()] + (" ;" if ";" in head["gap"] and starters is None else "")
            rules.append(Written(first.place, head["name"], piece, _number(_NUMBERED.match(head["number"] or ""))))
        else:
            last.body += arrow + piece
    return rules


def _starts_rule(head: re.Match[str], before: str, starters: set[str] | None) -> bool:
    gap, name = head["gap"], head["name"]
    if starters is None:
        return ";" in gap
    if head["number"]:
        return True
    if not before.strip() or before.rstrip().endswith("|"):
        return len(gap) > 2 and not gap.strip() and name[0].isupper()
    return len(gap) > 1 or gap in ",;。" or (name[0].isupper() and name not in starters)


def _closing_rules(rules: list[Written]) -> list[Written]:
    """The rules whose end could carry a closing mark: not those that a continuation line follows, and of several in
    one line not the earlier ones, which have lost theirs already."""
    ends = [rule for rule, after in zip_longest(rules, rules[1:]) if not (after and after.inherits)]
    return [
        rule
        for rule, after in zip_longest(ends, ends[1:])
        if not after or after.place is not rule.place or rule.body.endswith(" ;")
    ]


def _mark(rule: Written) -> str:
    return rule.body.rstrip()[-1:]


def _is_only_its_mark(rule: Written) -> bool:
    """Whether the last alternative is that one sign, which then is a terminal."""
    return rule.body.rstrip()[:-1].rstrip()[-1:] in ("|", "")


def _all_close_alike(ends: list[Written]) -> bool:
    marks = {_mark(rule) for rule in ends}
    if any(not AN_ARROW.search(rule.place.text) for rule in ends):  # as in Yacc
        return marks == {";"}
    return len(ends) > 1 and marks in ({";"}, {"."}) and not all(map(_is_only_its_mark, ends))


def _are_listed_with_commas(ends: list[Written]) -> bool:
    has_commas = len(ends) > 1 and all(_mark(rule) == "," and not _is_only_its_mark(rule) for rule in ends[:-1])
    return has_commas and not any(rule.body.rstrip().endswith(" ,") for rule in ends)


def _without_punctuation(rules: list[Written]) -> list[Written]:
    """Drop a `;`, `,` or `.` that ends every rule, since it then belongs to the notation."""
    ends = _closing_rules(rules)
    if _all_close_alike(ends):
        punctuated = ends
    elif _are_listed_with_commas(ends):
        punctuated = ends if _mark(ends[-1]) == "." else ends[:-1]
    else:
        punctuated = []
    for rule in punctuated:
        rule.body = rule.body.rstrip()[:-1]
    return rules
