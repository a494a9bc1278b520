"""Finding the rules in lines of text: arrows, labels, numbers and continuation lines."""

import re
import unicodedata
from dataclasses import dataclass

from .quoting import HELD
from .source import Line, ReadError, quoted
from .symbols import ARROW

_STRONG = re.compile(ARROW)
_NAME = rf"(?:{HELD}'*|[^\W\d](?:[\w'\"-]|(?<=_)\{{\w+\}})*?)"
_NUMBER = r"(?:\((\d{1,5})\)|\[(\d{1,5})\]|[RrPp]?(\d{1,5})\s*[.):](?![:=])|[Rr]?(\d{1,5})(?=\s)|([⓪①-⑳]))"
_BULLET = re.compile(r"\s*(?:[-*+•]\s+)?")
_NUMBERED = re.compile(rf"\s*{_NUMBER}\s*")
_WEAK = re.compile(rf"\s*({_NAME})\s*(:=|:|=)")
_LABEL = re.compile(r"\s*(?:[^\W\d][^:=|→]{0,40}:(?![:=])|P\s*=)\s*(\{)?\s*")
_LATER_HEAD = re.compile(rf"(?P<gap>\s*[,;]\s*|\s+)(?P<number>{_NUMBER}\s*)?(?P<name>{_NAME})\s*$")
_TRAILING_NUMBER = re.compile(r"\s{2,}\((\d{1,5})\)\s*$")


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
    numbered = _NUMBERED.match(text)
    if numbered and not _STRONG.match(text, numbered.end()):
        return text[numbered.end() :], _number(numbered)
    return text, None


def looks_like_rule(text: str) -> bool:
    """Whether a plain line starts as a rule does."""
    text = _strip_marks(text)[0]
    if (label := _LABEL.match(text)) and _STRONG.search(text, label.end()):
        text = _strip_marks(text[label.end() :])[0]
    return re.match(rf"(?:<[^<>]+>'*|{_NAME})\s*(?:-{{1,2}}>|→|::=|—>|–>)", text) is not None


def read_layout(lines: list[Line]) -> list[Written]:
    texts = [_strip_marks(line.text) for line in lines]
    weak = sum(bool(_WEAK.match(t)) and not _STRONG.search(t) and not t.endswith((":", "{")) for t, _ in texts)
    by_arrow = sum(bool(_STRONG.search(t)) for t, _ in texts) >= max(weak, 1)
    starters = {m[1] for t, _ in texts if (m := re.match(rf"({_NAME})\s*{ARROW}", t))}
    ends_in_semicolon = bool(lines) and lines[-1].text.rstrip().endswith(";")
    rules: list[Written] = []
    braced = False
    for k, (line, (text, number)) in enumerate(zip(lines, texts, strict=True)):
        if by_arrow and (label := _LABEL.match(text)) and _is_label(text, label):
            braced |= bool(label[1])
            text, number = _strip_marks(text[label.end() :])
        if braced and k == len(lines) - 1:
            text = re.sub(r"\s*\}\s*\.?$", "", text)
        if number is None and (trailing := _TRAILING_NUMBER.search(text)):
            text, number = text[: trailing.start()], int(trailing[1])
        text = text.strip()
        if not text:
            continue
        last = rules[-1] if rules else None
        arrow, head = _STRONG.search(text), _WEAK.match(text)
        if head and arrow and arrow.start() <= head.start(2):
            head = None
        if last and last.body == "\0" and (opening := re.match(rf"{ARROW}|:=|[:=]", text)):
            last.body = text[opening.end() :]
        elif last and (opening := re.match(rf"\||/(?=\s)|{ARROW}", text)):
            last.body = last.body.rstrip().removesuffix("|")
            rules.append(Written(line, last.lhs, text[opening.end() :], number, inherits=True))
        elif last and text == ";":
            last.body += " ;"
        elif arrow and not (head and not by_arrow) and text[: arrow.start()].strip():
            rules += _on_one_line(
                Written(line, text[: arrow.start()].strip(), text[arrow.end() :], number), arrow[0], starters
            )
        elif head:
            body = text[head.end() :]
            rules += (
                _on_one_line(Written(line, head[1], body, number), head[2], None)
                if ";" in body
                else [Written(line, head[1], body, number)]
            )
        elif re.fullmatch(_NAME, text) and k + 1 < len(lines) and re.match(r":|=", texts[k + 1][0]):
            rules.append(Written(line, text, "\0", number))
        elif last and _goes_on(last, line, ends_in_semicolon):
            last.body += " " + text
        else:
            raise ReadError(
                line,
                f"this line is no rule: {quoted(line.raw or line.text)}",
                "a rule reads A -> α | β, a directive starts with %, and a comment with //",
            )
    return _without_punctuation(rules)


def _is_label(text: str, label: re.Match[str]) -> bool:
    arrow = _STRONG.search(text)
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
        return len(gap) > 2 and not gap.strip() and name[0].isupper() and bool(before.strip())
    return len(gap) > 1 or gap in ",;" or (name[0].isupper() and name not in starters)


def _without_punctuation(rules: list[Written]) -> list[Written]:
    """Drop a `;`, `,` or `.` that ends every rule, since it then belongs to the notation."""
    ends = [r for r, after in zip(rules, [*rules[1:], None], strict=False) if after is None or not after.inherits]
    # Of rules that share a line, the earlier ones have lost their mark already.
    ends = [
        r
        for r, after in zip(ends, [*ends[1:], None], strict=False)
        if not after or after.place is not r.place or r.body.endswith(" ;")
    ]
    marks = [r.body.rstrip()[-1:] for r in ends]
    weak = any(not _STRONG.search(r.place.text) for r in ends)
    closing = {";"} if weak else {";", "."} if len(ends) > 1 else set()
    bare = [r for r in ends if r.body.rstrip()[:-1].rstrip()[-1:] in ("|", "")]
    uniform = len(set(marks)) == 1 and marks[0] in closing and (weak or len(bare) < len(ends))
    listed = len(ends) > 1 and set(marks[:-1]) == {","} and not any(r in bare for r in ends[:-1])
    listed = listed and all(not r.body.rstrip().endswith(" ,") for r in ends)
    for r in ends if uniform else ends[: None if marks[-1:] == ["."] else -1] if listed else ():
        r.body = r.body.rstrip()[:-1]
    return rules
