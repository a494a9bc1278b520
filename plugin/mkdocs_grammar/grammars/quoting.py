"""Quoted terminals and names in angle brackets. While rules are read, each hides behind one private character."""

import re
from collections.abc import Iterable

from ..analysis.grammar import Symbols
from ..report.places import Line
from .arrows import ARROW

HELD = "[\U000f0000-\U000ffff0]"
_HELD = re.compile(HELD)
_QUOTE_OR_COMMENT = re.compile(
    r"""(?=['"/#{])(?:"""
    r"(?<![\w'}])(?<!\w\$)'(\\.|[^'\s]*|\s|\w+(?: \w+)+)'(?!'(?:\s|$))"  # not a prime, which follows a name
    r"""|(?<![\w'])"((?:\\.|[^"\\])*|\\)"|(?<!\S)'(')'(?!\S)"""
    r"|(?<!\S)//.*|(?<!\S)/\*\s.*?\*/|(?<=\s\s)#\s+[^\W\d]{3}.*"
    r"|\{\s*\$\$\s*=[^{}]*\})"  # a Yacc action
)
_ANGLED = re.compile(r"<([^\W\d][\w'-]*(?: [\w'-]+)*(?:(?<=\w\w)[*+?])?)>('*)")


_LOOSELY_ANGLED = re.compile(r"< ?([^\W\d][\w'-]*) ?>")


class Quoting:
    def __init__(self) -> None:
        #: From each private character to its symbol.
        self.text: dict[str, str] = {}
        self._codes: dict[tuple[str, bool], str] = {}

    def copy(self) -> "Quoting":
        other = Quoting()
        other.text, other._codes = dict(self.text), dict(self._codes)
        return other

    def hide(self, name: str, angled: bool = False) -> str:
        code = self._codes.setdefault((name, angled), chr(0xF0000 + len(self._codes) % 0xFFF0))
        self.text[code] = name
        return code

    def hide_quotes(self, text: str) -> str:
        """Comments go too, since only here is it known whether `//` is in quotes."""

        def hidden(match: re.Match[str]) -> str:
            name = next((group for group in match.groups() if group is not None), None)
            if not name:
                return "" if name is None else "ε"
            return self.hide("␣" if name.isspace() else re.sub(r"^\\([$#{}&%_|'\"\\])$", r"\1", name))

        text = text if text.isascii() else _HELD.sub("\ufffd", text)
        text = _QUOTE_OR_COMMENT.sub(hidden, text)
        if "</" in text and re.search(r"</[a-z]\w*>", text):  # a grammar of HTML
            text = re.sub(r"</?[a-z]\w*>", lambda tag: self.hide(tag[0]), text)
        return text

    def hide_angles(self, lines: list[Line]) -> list[Line]:
        """`<name>` is one symbol in BNF. Elsewhere, as in `S → <S>S`, the brackets may be terminals."""
        if not any("<" in line.text for line in lines):
            return lines
        bnf = any(re.search(rf"{_ANGLED.pattern}\s*(?:{ARROW}|[:=])", line.text) for line in lines)

        def hidden(match: re.Match[str]) -> str:
            text, (start, stop) = match.string, match.span()
            apart = len(match[1]) > 1 and not (text[max(0, start - 1) : start] + text[stop : stop + 1]).strip(" |")
            return self.hide(match[1] + match[2], angled=True) if bnf or apart else match[0]

        defined = {head[1] for line in lines if (head := _ANGLED.match(line.text.lstrip()))} if bnf else set()

        def tidied(match: re.Match[str]) -> str:
            return f"<{match[1]}>" if match[1] in defined else match[0]

        return [line.saying(_ANGLED.sub(hidden, _LOOSELY_ANGLED.sub(tidied, line.text))) for line in lines]

    def settle(self, nonterminals: list[str], used: set[str]) -> None:
        """Where a terminal and a nonterminal are spelt alike, one of them keeps its marks."""
        defined = {self.text.get(a, a) for a in nonterminals}
        for (name, angled), code in self._codes.items():
            if angled and code in nonterminals and name in used and name not in nonterminals:
                self.text[code] = f"<{name}>"
                defined.discard(name)
        for (name, angled), code in self._codes.items():
            if not angled and (name in defined or name == "ε"):
                self.text[code] = f"'{name}'"

    def angled_names(self) -> list[tuple[str, str]]:
        """Each name that was typed in angle brackets, so, with its symbol."""
        return [(f"<{name}>", self.text[code]) for (name, angled), code in self._codes.items() if angled]

    def reveal(self, symbols: Iterable[str]) -> Symbols:
        return tuple([self.text.get(s, s) for s in symbols])
