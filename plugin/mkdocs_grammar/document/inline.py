"""The markup inside a line or a cell: code, mathematics, HTML tags, emphasis, escapes and entities."""

from __future__ import annotations

import html
import re
from collections.abc import Container, Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from ..report.places import Line
from .characters import fold
from .commands import FONTS, LOOKS_LIKE_TEX, SIGN_OF, has_command
from .formulas import formula_tokens
from .runs import CLOSES, CODE, MATH, OPENS, STRESSED, STRUCK, WORD, Run, Token, as_typed


class Stars(IntEnum):
    """The rival readings of an asterisk. Only a grammar can choose."""

    #: A pair round words is emphasis.
    EMPHASIS = auto()
    #: It is an operator, except round a name or a whole line.
    OPERATOR = auto()
    #: So is a double one.
    POWER = auto()


class Dialect(NamedTuple):
    stars: Stars = Stars.EMPHASIS
    #: In a fence a dollar sign is seldom mathematics, and a backtick after a capital is a prime.
    fenced: bool = False
    #: In a grammar block, quotes and comments hide what is in them.
    rules: bool = False


def stars_for(terminals: Container[str]) -> list[Stars]:
    """The readings that a grammar leaves open, the likeliest first."""
    if "**" in terminals:
        return [Stars.POWER, Stars.EMPHASIS]
    return [Stars.OPERATOR, Stars.EMPHASIS] if "*" in terminals else [Stars.EMPHASIS]


BREAK = re.compile(r"</?br\s*/?>", re.I)
#: What stands in the place of markup that is dealt with, so that no later pattern sees it.
_TAKEN = "\x01"
#: What all markup has. A lone asterisk, underscore, dollar or tilde is none.
_MARKED = re.compile(r"<|`|\\|&|\*(?=.*\*)|_(?=.*_)|\$(?=.*\$)|~~|\]\(|==", re.S)
_OPAQUE = (
    r"(?P<escape>\\[$`\\])|(?<!`)(?P<ticks>`+)(?!`)(?P<code>.{1,2000}?)(?<!`)(?P=ticks)(?!`)"
    r"|(?:\\\((?P<round>.{1,4000}?)\\\)|\\\[(?P<square>.{1,4000}?)\\\]|\$\$(?P<display>(?:\\.|[^$\\]|(?<=[{,\s])\$(?=\s*[,\\]))+)\$\$)"
    r"|(?P<dollar>\$)|(?P<prime>(?<=[A-Z])`)"
)
_IN_TEXT = re.compile(
    rf"""(?=['"\\`$])(?:(?P<literal>(?<![\w'}}$*`])(?:'[$*`]{{1,2}}'|"[$*`]{{1,2}}"))|{_OPAQUE})""", re.S
)
_IN_RULES = re.compile(
    r"""(?P<literal>(?<![\w'}])(?<!\w\$)'(?:\\.|[^'\s]+)'(?!'(?:\s|$))|(?<![\w'])"(?:(?:\\.|[^"\\])*|\\)\""""
    rf"|(?<!\S)//.*|(?<!\S)/\*\s.*?\*/|\{{\s*\$\$\s*=[^{{}}]*\}})|{_OPAQUE}",
    re.S,
)
_NEXT_DOLLAR = re.compile(r"(?:\\.|[^$\\]){0,4000}\$", re.S)
_STYLING_TAGS = "b|strong|em|i|u|ins|mark|code|kbd|tt|span|font|small|big|var|sup|sub|nobr|center"
#: A grammar of HTML may have these as its terminals.
_BLOCK_TAGS = "div|p|pre|a|li|ul|ol|h[1-6]|details|summary|blockquote|table|tbody|tr|td|th"
_TAG = re.compile(rf"<(/?)({_STYLING_TAGS}|{_BLOCK_TAGS})(\s[^<>]*=[^<>]*)?\s*>", re.I)
_HARD_BREAK = re.compile(r"(?<=[^\\|,{]) ?\\\s*$")
_SPAN = re.compile(r"<(/?)span\b[^<>]*>")
_ANNOTATION = re.compile(r"<annotation\b[^<>]*>([^<]*)</annotation>")
_UNPRINTED = re.compile(r"<!--.{0,2000}?-->|<img\b[^<>]*>|!\[[^\]]*\]\([^()]*(?:\([^()]*\)[^()]*)?\)|<hr\s*/?>", re.I)
_STRUCK = re.compile(r"~~[^~]+~~|<(del|s|strike)>.{0,200}?</\1>|\\(?:[bx]?cancel|sout)\{(?:[^{}]|\{[^{}]*\})*\}")
_LINK = re.compile(r"(\[)[^\[\]]{1,200}(\]\((?:https?:|#\w|\S{1,200}\.md)[^()\s]*\))")
_HIGHLIGHT = re.compile(r"(?<![=\w])(==)[^\s=>](?:[^=]{0,200}[^\s=])?(==)(?![=>])")
_UNDERSCORES = re.compile(r"(?<![\w\\])(__?)[^\s_](?:[^_\n]{0,80}[^\s_\\])?(\1)(?!\w)")
_BOLD = (
    re.compile(r"(\*\*\*)\w[^*\n]{0,80}(\*\*\*)"),
    re.compile(r"(?<!\\)(\*\*)(?:\*|\\\*|[^\s*](?:[^\n]{0,400}?[^\s\\])??)(\*\*)"),
)
_WHOLLY_BOLD = re.compile(r"^\s*(\*\*)(?:[^\s*](?:.*[^\s*])?|\*\*)(\*\*)\s*$")
_ITALIC = re.compile(r"(?<![A-Za-z0-9*\\)'])(\*)[^\s*](?:(?:[^*\n]|\\\*){0,200}?[^\s*\\])?(\*)(?![A-Za-z0-9*])")
_ITALIC_NAME = re.compile(r"(?<!\S)(\*)(?:[A-Z]\w*'*(?=\*(?!\S))|[A-Z]\w{3,}(?=\*\())(\*)")
#: Books set a token's name in italics, and no operator stands on both sides of it with no operand beyond.
_ITALIC_TOKEN = re.compile(r"(?<![\w)\\])(?<![^\\]\*)(?<!^\*)(\*)(?:id|ident|num|number|int)(\*)(?![\w(*])")
_WHOLLY_ITALIC = re.compile(r"^\s*(\*)(?:[^\W\d]|\x01)(?:[^*]*[^\s*\\])?(\*)\s*$")
_EMPHASIS = {
    Stars.EMPHASIS: (*_BOLD, _ITALIC),
    Stars.OPERATOR: (*_BOLD, _ITALIC_NAME, _WHOLLY_ITALIC),
    Stars.POWER: (_WHOLLY_BOLD, _ITALIC_NAME),
}
_LOOSE_FONT = re.compile(rf"(\\(?:{'|'.join(sorted(FONTS))}|underline)\{{)[^{{}}]*(\}})")
_PAIRED_MARKS = (("](", _LINK), ("==", _HIGHLIGHT), ("_", _UNDERSCORES), ("\\", _LOOSE_FONT))
_ENTITY = r"(?P<entity>&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z]{2,12});)"
_SMALL_MARKS = re.compile(rf"\\(?P<command>[A-Za-z]+)|\\(?P<escaped>[ !-/:-@\[-`{{-~])|{_ENTITY}")
_IN_CODE = re.compile(rf"\\(?P<command>[A-Za-z]+)|\\(?P<escaped>\|)|{_ENTITY}")
_CUT_FROM_FORMULA = re.compile(r"\\(?:to|rightarrow|Rightarrow|mid)\b")
#: What such a line has for LaTeX's sake: alignment, a line's end, a sign in braces, and a raised prime.
_FORMULA_MARKS = re.compile(r"&(?=\s*\\)|(?<=[a-z])\s*&(?!\w+;|&)|(?<!\\)\{([^\w\s{}\x01])\}|(\^\{?\\prime\}?)")


def _is_formula(content: str, whole_line: bool, fenced: bool) -> bool:
    """Whether two dollar signs enclose mathematics, or are both end markers."""
    if not content.strip() or BREAK.search(content) or ("`" in content.strip("`") and not has_command(content)):
        return False
    closes_a_set = re.match(r"\s*(?:\\?\}|[,;]\s)", content)
    if len(content) == 1 or (LOOKS_LIKE_TEX.search(content) and (whole_line or not closes_a_set)):
        return True
    spans_columns = re.search(r"\s\s|\t|\w: ", content.strip())
    if whole_line:
        return not (fenced and spans_columns)
    if fenced or spans_columns or closes_a_set or not _is_balanced(content):
        return False
    is_padded_rule = content[0] == content[-1] == " " and re.search(r"→|->|⇒|=>", content) is not None
    return is_padded_rule or (content == content.strip() and content[0] not in ",;/" and "\n" not in content)


def _is_balanced(text: str) -> bool:
    depth = 0
    for c in text:
        depth += (c in "{[") - (c in "}]")
        if depth < 0:
            return False
    return depth == 0


class _Lexer:
    """Takes one kind of markup after another, the strongest first. What is left prints as it is typed."""

    def __init__(self, line: Line, dialect: Dialect) -> None:
        self.line, self.dialect, self.typed = line, dialect, line.text
        self.left = list(line.text.replace(_TAKEN, "\ufffd"))
        #: From where each piece of markup starts, to where it stops and what it prints.
        self.taken: dict[int, tuple[int, list[Token]]] = {}
        self.styles: list[tuple[int, int, int]] = []

    def take(self, start: int, stop: int, tokens: list[Token]) -> None:
        self.taken[start] = stop, tokens
        self.left[start:stop] = _TAKEN * (stop - start)

    def replace(self, span: tuple[int, int], text: str, style: int = 0) -> None:
        self.take(*span, [Token(text, self.line, *span, style)])

    def matches(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        return pattern.finditer("".join(self.left))

    def enclosed(self, whole: tuple[int, int], inner: tuple[int, int], tokens: list[Token]) -> None:
        opener, closer = (
            Token("", self.line, whole[0], inner[0], OPENS),
            Token("", self.line, inner[1], whole[1], CLOSES),
        )
        self.take(*whole, [opener, *tokens, closer])

    def rendered_formulas(self) -> None:
        """KaTeX's HTML, as editors export it, keeps its source in an annotation."""
        start, depth = 0, 0
        for tag in _SPAN.finditer(self.typed) if "katex" in self.typed else ():
            if depth or "katex" in tag[0]:
                start, depth = start if depth else tag.start(), depth + (-1 if tag[1] else 1)
                if not depth and (source := _ANNOTATION.search(self.typed, start, tag.end())):
                    self.enclosed((start, tag.end()), source.span(1), formula_tokens(self.line, *source.span(1)))

    def code_and_mathematics(self) -> None:
        pattern = _IN_RULES if self.dialect.rules else _IN_TEXT
        at, left = 0, "".join(self.left)
        while found := pattern.search(left, at):
            at = found.end()
            if found["literal"]:
                self.take(*found.span(), as_typed(self.line, *found.span()))
            elif found["escape"]:
                ends_a_row = found[0] == "\\\\" and not self.typed[at:].strip() and at > 2
                self.replace(found.span(), "" if ends_a_row else found[0][1])
            elif found["dollar"]:
                at = self.dollar(found.start())
            elif self.is_prime(found.start()):
                at = found.start() + len(found["ticks"] or "`")
                self.replace((found.start(), at), "'" * (at - found.start()))
            elif found["code"]:
                self.enclosed(found.span(), found.span("code"), self.code(*found.span("code")))
            elif name := next((name for name in ("round", "square", "display") if found[name]), None):
                self.enclosed(found.span(), found.span(name), formula_tokens(self.line, *found.span(name)))

    def is_prime(self, at: int) -> bool:
        """E` for E', unless the backtick opens code right after a capital."""
        if self.typed[at] != "`" or not self.typed[at - 1 : at].isupper() or not self.typed[at - 1].isascii():
            return False
        opens_code = self.typed[at + 1 : at + 2].isalnum() and self.typed.count("`") % 2 == 0
        return self.dialect.fenced or self.dialect.rules or not opens_code

    def dollar(self, at: int) -> int:
        """A formula closes at the next dollar sign, unless that is an end marker in a set that is still open."""
        close = _NEXT_DOLLAR.match(self.typed, at + 1)
        if close and close[0].count("\\{") > close[0].count("\\}") and len(close[0]) > len("\\{$"):
            further = _NEXT_DOLLAR.match(self.typed, close.end())
            close = further if further and "\\}" in further[0] else close
        if not close:
            return at + 1
        start, stop = at + 1, close.end() - 1
        whole_line = close.end() - at == len(self.typed.strip())
        if not _is_formula(self.typed[start:stop], whole_line, self.dialect.fenced):
            return at + 1
        ticks = stop - start > 2 and self.typed[start] == self.typed[stop - 1] == "`"  # GitHub's $`…`$
        inner = start + ticks, stop - ticks
        self.enclosed((at, close.end()), inner, formula_tokens(self.line, *inner))
        return close.end()

    def code(self, start: int, stop: int) -> list[Token]:
        start += len("#!grammar ") * self.typed.startswith("#!grammar ", start, stop)
        text = self.typed[start:stop]
        if has_command(text) and (formula := re.fullmatch(r"\s*\$(.+)\$\s*", text)):
            return formula_tokens(self.line, start + formula.start(1), start + formula.end(1))
        style = CODE | WORD * bool(re.fullmatch(r"[a-z]{2,}", text))
        tokens = []
        for mark in (_SMALL_MARKS if has_command(text) else _IN_CODE).finditer(self.typed, start, stop):
            tokens += [*as_typed(self.line, start, mark.start(), style), self.small_mark(mark, style)]
            start = mark.end()
        return tokens + as_typed(self.line, start, stop, style)

    def small_mark(self, mark: re.Match[str], style: int = 0) -> Token:
        if mark["command"]:
            text = SIGN_OF.get(mark["command"], mark[0])
        elif mark["entity"]:
            text = fold(html.unescape(mark[0]))
        else:
            is_space = mark["escaped"] in ",;: " and len(self.typed.strip()) > 2
            text = " " if is_space else mark["escaped"]
        return Token(text, self.line, *mark.span(), style)

    def tags(self) -> None:
        for found in self.matches(_UNPRINTED):
            self.replace(found.span(), "")
        for found in self.matches(BREAK):
            self.replace(found.span(), "\n")
        opened: dict[str, list[re.Match[str]]] = {}
        has_tags_as_terminals = self.dialect.rules and re.search(rf"</(?:{_BLOCK_TAGS})>", self.typed)
        for tag in self.matches(_TAG) if not has_tags_as_terminals else ():
            name = tag[2].lower()
            if not tag[1]:
                opened.setdefault(name, []).append(tag)
            elif opened.get(name):
                self.element(name, opened[name].pop(), tag)
            elif not self.dialect.rules:
                self.replace(tag.span(), "")
        for name, tags in opened.items():  # closed in a later line; but a bare <b> or <p> may be a nonterminal
            for tag in (tag for tag in tags if tag[3] or name in ("center", "details", "summary")):
                self.replace(tag.span(), "")

    def element(self, name: str, opener: re.Match[str], closer: re.Match[str]) -> None:
        self.replace(opener.span(), *(("_", 0) if name == "sub" else ("", OPENS)))
        self.replace(closer.span(), *(("\n", 0) if name in ("p", "li", "div") else ("", CLOSES * (name != "sub"))))
        if name in ("code", "tt", "kbd", "b", "strong", "em", "i", "u"):
            self.styles.append((opener.end(), closer.start(), CODE if name in ("code", "tt", "kbd") else STRESSED))

    def paired(self, pattern: re.Pattern[str]) -> None:
        """Marks that stand round their text, as the pattern's two groups."""
        for found in self.matches(pattern):
            self.replace(found.span(1), "", OPENS)
            self.replace(found.span(2), "", CLOSES)
            inner = self.typed[found.end(1) : found.start(2)]
            is_word = re.fullmatch(r"[^\W\d_][\w-]+" if found[1][0] == "\\" else r"[a-z]{2,}", inner) is not None
            self.styles.append((found.end(1), found.start(2), STRESSED | WORD * is_word))

    def tokens(self) -> list[Token]:
        typed = self.typed
        self.rendered_formulas()
        if "`" in typed or "$" in typed or "\\" in typed or self.dialect.rules:
            self.code_and_mathematics()
        for found in self.matches(_STRUCK) if "~~" in typed or "</" in typed or "\\" in typed else ():
            self.replace(found.span(), " ", STRUCK)
        if typed.rstrip().endswith("\\") and not self.dialect.fenced and not self.dialect.rules and len(typed) > 3:
            for found in self.matches(_HARD_BREAK):
                self.replace(found.span(), "")
        if "<" in typed or "![" in typed:
            self.tags()
        left = "".join(self.left)  # what follows only takes more away
        for sign, pattern in _PAIRED_MARKS:
            if sign in left:
                self.paired(pattern)
        if left.count("*") > 1:
            is_verbatim = self.dialect.fenced or self.dialect.rules
            for pattern in (*[_ITALIC_TOKEN] * (not is_verbatim), *_EMPHASIS[self.dialect.stars]):
                self.paired(pattern)
        is_cut_from_formula = "\\" in left and _CUT_FROM_FORMULA.search("".join(self.left))
        for mark in self.matches(_FORMULA_MARKS) if is_cut_from_formula else ():
            self.replace(mark.span(), "'" if mark[2] else f" {mark[1]} " if mark[1] else " ")
        for mark in self.matches(_SMALL_MARKS) if "\\" in left or "&" in left else ():
            self.take(*mark.span(), [self.small_mark(mark)])
        return self.in_styles(self.in_order())

    def in_order(self) -> list[Token]:
        tokens, at = [], 0
        for start, (stop, own) in sorted(self.taken.items()):
            if start >= at:  # otherwise it is inside text that is struck out
                tokens += as_typed(self.line, at, start) + own
                at = stop
        return tokens + as_typed(self.line, at, len(self.typed))

    def in_styles(self, tokens: list[Token]) -> list[Token]:
        if not self.styles:
            return tokens
        style_at = [0] * (len(self.typed) + 1)
        for start, stop, style in self.styles:
            style_at[start:stop] = [old | style for old in style_at[start:stop]]
        return [Token(*t[:4], t.style | style_at[t.start]) if style_at[t.start] else t for t in tokens]


def printed(line: Line, dialect: Dialect = Dialect()) -> Run:  # noqa: B008 (immutable)
    """A cell, a label or a line that stands on its own."""
    is_plain = not _MARKED.search(line.text)
    return Run(as_typed(line, 0, len(line.text)) if is_plain else _Lexer(line, dialect).tokens(), line).cut()


def printed_formula(line: Line) -> Run:
    """A line or cell from inside a formula. It may hold the marks that open or close that formula."""
    tokens: list[Token] = []
    at = 0
    marks = re.finditer(r"\\\\|\\\$|(?P<mark>\$\$|\\[\[\]]|^\s*\$(?=.)|(?<=.)\$\s*$)", line.text)
    for mark in (mark for mark in marks if mark["mark"]):
        tokens += [*formula_tokens(line, at, mark.start()), Token("", line, *mark.span(), MATH)]
        at = mark.end()
    return Run(tokens + formula_tokens(line, at, len(line.text)), line).cut()


def printed_lines(lines: Sequence[Line], dialect: Dialect, is_formula: bool = False) -> list[Run]:
    """Each printed line of a passage, in which displayed mathematics may span several."""
    runs: list[Run] = []
    depth, in_dollars = int(is_formula), False
    for line in lines:
        text = line.text
        was_open = in_dollars or depth > 0
        if not (was_open or "\\" in text or "$$" in text):
            runs += printed(line, dialect).lines
            continue
        marks = re.findall(r"\$\$|\\\[|\\\]|\\(?:begin|end)\{", text.replace("\\\\", "").replace("\\$", ""))
        at_an_edge = text.lstrip().startswith("$$") or text.rstrip().endswith("$$")
        if marks and (was_open or at_an_edge or has_command(text)):
            in_dollars ^= marks.count("$$") % 2 == 1
        opened = sum((mark in ("\\[", "\\begin{")) - (mark in ("\\]", "\\end{")) for mark in marks)
        depth = max(int(is_formula), depth + opened)
        is_displayed = was_open or in_dollars or depth > 0 or ("\\begin{" in marks and "$" not in text)
        runs += (printed_formula(line) if is_displayed else printed(line, dialect)).lines
    return runs


def printed_rules(lines: Sequence[Line], tokens: Container[str]) -> list[Run]:
    """The lines of a grammar block. `tokens` are the declared ones."""
    has_power = "**" in tokens or any(re.search(r"\s\*\*\s|\w\*\*[\w(]+(\||$)", line.text) for line in lines)
    return printed_lines(lines, Dialect(Stars.POWER if has_power else Stars.OPERATOR, rules=True))
