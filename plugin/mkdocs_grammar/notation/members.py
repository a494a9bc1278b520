"""The members of a hand-written set, and the same set written again with other members."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .characters import fold
from .symbols import UnknownSymbol, Vocabulary
from .words import is_word

_QUOTED = re.compile(r"""(?<![\w'])(?:'[^'\s]+'|"[^"\s]+")""")
_RANGE = re.compile(r"(?<!\w)([0-9a-zA-Z])[\s,]*(?:\.{2,3}|…)[\s,]*([0-9a-zA-Z])(?!\w)")
_PAIRS = {"{": "}", "[": "]", "(": ")"}
_OPEN = r"(?:\*\*|<code>|`+|\\\(|\$(?=.+\$[*`]*$))*"
_CLOSE = r"(?:\*\*|</code>|`+|\\\)|\$)*"
_BRACED = re.compile(
    rf"({_OPEN}\s*(?:\\left)?(?:\\\{{|\\lbrace|[{{｛\[])(?:\s|\\[,; ])*)(.*?)((?:\s|\\[,; "
    rf"])*(?:\\right)?(?:\\\}}|\\rbrace|[}}｝\]])\s*{_CLOSE})",
    re.S,
)
_WRAPPED = re.compile(r"(`|\*\*|\$)([^`]+)(\1)|(\\\()(.+)(\\\))")
_SEPARATOR = re.compile(
    r"(?<![\\'\"`])\s*[,，、;；](?:\s|\\[,; ])*|(?<=['\"`])\s*[,，、;；](?!['\"`](?:\W|$))(?:\s|\\[,; ])*"
)


class Habit(NamedTuple):
    """How an author writes sets. It decides the cells that have two readings when taken alone."""

    wrapped: bool = True
    spaced: bool = False


def habit_of(texts: Iterable[str]) -> Habit:
    filled = [text for text in texts if text]
    wrapped = sum(_PAIRS.get(text[0]) == text[-1] and text[0] != "(" for text in filled)
    # Members side by side, or a comma that opens a set, show that commas separate nothing.
    loose = [text for text in filled if not re.search(r"\S,|,\S|[∪=]", text)]
    spaced = any(re.search(r"[^\s,;{\[]\s+[^\s,;}\]]|^[{\[]?\s*,\s+[^\s,}\]]", text) for text in loose)
    return Habit(2 * wrapped >= len(filled), spaced)


def _filled_in(dots: re.Match[str]) -> str:
    low, high = ord(dots[1]), ord(dots[2])
    return ", ".join(map(chr, range(low, high + 1))) if 0 < high - low < 26 else dots[0]


def read_members(v: Vocabulary, text: str, habit: Habit) -> list[str]:
    """The members of a set in plain text, with "" for ε."""
    text = text.strip()
    braced = (
        len(text) > 1
        and _PAIRS.get(text[0]) == text[-1]
        and (text[0] not in v.symbols or (habit.wrapped and text[0] != "("))
    )
    if braced:
        text = text[1:-1].strip()
    if text not in v.symbols and (is_word(text, "none") or (text in ("-", "—", "–", "--", "/") and not braced)):
        return []
    text = _RANGE.sub(_filled_in, text)
    held = _QUOTED.findall(text)
    text = _QUOTED.sub("\0", text)
    separator = next((s for s in ",;" if s in text and s not in v.symbols), "")
    if not separator and "," in text and not (habit.spaced and not re.search(r"\S,|,\S", text)):
        text = re.sub(r"^\s*,(\s*,)?|,(\s*,)+|(?<=\s),\s*$", " \1 ", text)  # a comma that separates nothing is a member
        separator = ","
    separator = separator or next((s for s in "|/" if s in text and s not in v.symbols), "")
    found = []
    for piece in text.split(separator) if separator else [text]:
        piece = re.sub("\0", lambda _: held.pop(0), piece).replace("\1", ",").strip()
        for word in [piece] if piece in v.names else piece.split():
            if word in v.names:
                found.append(v.names[word])
            elif word in ("e", "∈"):
                found.append("")
            elif braced or separator:
                raise UnknownSymbol(word)
            else:
                found += v.split(word)
    return list(dict.fromkeys(found))


def with_strangers(v: Vocabulary, text: str, habit: Habit) -> list[str] | None:
    """The members of a set that also has symbols which the grammar lacks."""
    for _ in range(20):
        try:
            return read_members(v, text, habit)
        except UnknownSymbol as error:
            if re.search("[{}]", error.word):
                break
            v = Vocabulary([*v.symbols, error.word], v.end)
    return None


class Written(NamedTuple):
    """A set as typed, markup and all."""

    opening: str
    members: list[tuple[str | None, str]]
    separator: str
    closing: str

    @property
    def braced(self) -> bool:
        return re.search(r"[{｛\[]|brace", self.opening) is not None

    @property
    def in_math(self) -> bool:
        return "$" in self.opening or "\\" in self.opening


def take_apart(v: Vocabulary, raw: str) -> Written:
    match = _BRACED.fullmatch(raw) or _WRAPPED.fullmatch(raw)
    opening, inner, closing = [g for g in match.groups() if g is not None] if match else ("", raw, "")
    if opening == "$" and "$" in inner.replace("\\$", ""):
        opening, inner, closing = "", raw, ""
    math = "$" in opening or "\\" in opening
    gaps = [g for g in _SEPARATOR.findall(inner) if fold(g).strip("\\ ")[:1] == "," or ";" not in v.symbols]
    gaps = [] if v.one(inner) else gaps
    pieces = inner.split(gaps[0]) if gaps else re.split(r"(?:\s|\\[,; ])+", inner)
    found = [(v.one(v.plain(rf"\({p}\)" if math else p)), p.strip()) for p in pieces if p.strip()]
    return Written(opening, found, gaps[0] if gaps else " " * (len(found) > 1), closing)


def spell(name: str, in_math: bool, in_table: bool, in_set: bool = True) -> str:
    """A symbol that the author has not typed yet."""
    if in_set and (name == "," or (name in ("{", "}") and not in_math)):
        return f"'{name}'"
    if in_math:
        signs = {"": r"\varepsilon", "|": r"\mid", "\\": r"\backslash"}
        return signs.get(name) or re.sub(r"[$#%&{}_]", r"\\\g<0>", name)
    return (name.replace("|", "\\|") if in_table else name) or "ε"


def put_together(old: Written, model: Written, wanted: list[str], known: Mapping[str, str], in_table: bool) -> str:
    """`old` with the members `wanted`. `model` is a fuller set of the same author, for what `old` does not show."""
    if len(old.members) == 1 and not old.braced and not model.opening:  # the marks belong to the one member
        old = Written("", [(name, old.opening + raw + old.closing) for name, raw in old.members], "", "")
    frame = old if old.braced or (old.opening and any(name is not None for name, _ in old.members)) else model
    ticks = "`" * (not frame.opening and any(raw.startswith("`") for _, raw in (*old.members, *model.members)))
    members = [(name, raw) for name, raw in dict(old.members).items() if name in wanted]
    for name in (name for name in wanted if name not in dict(members)):
        later = wanted[max(wanted.index(name) + 1, len(wanted) - 1) :]  # the end marker or ε stays last
        at = len(members) - bool(members and members[-1][0] in later)
        members.insert(at, (name, known.get(name) or ticks + spell(name, frame.in_math, in_table) + ticks))
    inner = (old.separator or model.separator or ", ").join(raw for _, raw in members)
    if not inner:
        return frame.opening.rstrip() + frame.closing if frame.braced else "∅"
    return frame.opening + inner + frame.closing
