"""Inline Markdown, HTML and math as the plain text that a reader sees."""

import html
import re
from collections.abc import Container, Iterable, Iterator

from .characters import fold
from .latex import COMMAND, from_latex, has_command, loose_commands
from .source import Line

_TAGS = "b|strong|em|i|u|ins|mark|code|kbd|tt|span|font|small|big|center|div|p|var|sup|sub|nobr|pre|a|li|ul"
_ELEMENT = re.compile(rf"<({_TAGS})(?:\s[^<>]*)?>(.{{0,2000}}?)</\1>", re.S)
BREAK = re.compile(r"</?br\s*/?>", re.I)
_STRUCK = re.compile(r"~~[^~]+~~|<(del|s|strike)>.{0,200}?</\1>|\\(?:[bx]?cancel|sout)\{(?:[^{}]|\{[^{}]*\})*\}")
_SPAN = re.compile(
    r"\\[$`\\]|(?<!`)(?P<ticks>`+)(?!`)(?P<code>.{1,2000}?)(?<!`)(?P=ticks)(?!`)"
    r"|\\\((?P<round>.{1,4000}?)\\\)|\\\[(?P<square>.{1,4000}?)\\\]|\$\$(?P<display>(?:\\.|[^$\\])+)\$\$|\$",
    re.S,
)
_FORMULA = re.compile(r"\$((?:\\.|[^$\\`])+)\$", re.S)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z]{2,12});")
_HELD = re.compile("[\U00100000-\U0010fff0]")
_MARKED = re.compile(r"[<`$\\*_&=]")
_DISPLAY = re.compile(r"\$\$|\\\[|\\\]|\\(?:begin|end)\{")


def unstruck(text: str) -> str:
    return _STRUCK.sub(" ", text)


def plain(text: str, literal: Container[str] = ()) -> str:
    """`text` without markup. `literal` holds terminals such as `*` and `**`, which are then no emphasis."""
    text = fold(text)
    if not _MARKED.search(text):
        return text.strip()
    held: list[str] = []
    parts = []
    position = 0
    text = _HELD.sub("\ufffd", text)
    while match := _SPAN.search(text, position):
        content, stop = _span(match, text)
        parts.append(text[position : match.start()])
        if len(held) < 0xFFF0:
            parts.append(chr(0x100000 + len(held)))
            held.append(content)
        else:
            parts.append(content)
        position = stop
    text = _without_tags("".join(parts) + text[position:])
    text = _without_emphasis(text, literal)
    text = re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", loose_commands(text))
    text = _HELD.sub(lambda m: held[ord(m[0]) - 0x100000], text)
    return fold(_ENTITY.sub(lambda m: html.unescape(m[0]), text)).strip()


def _span(match: re.Match[str], text: str) -> tuple[str, int]:
    if code := match["code"]:
        inner = _FORMULA.fullmatch(code.strip()) if has_command(code) else None
        return from_latex(inner[1]) if inner else (loose_commands if has_command(code) else str)(
            code.replace("\\|", "|")
        ), match.end()
    formula = match["round"] or match["square"] or match["display"]
    if formula:
        return _math(formula), match.end()
    if match[0] != "$":
        return match[0][1], match.end()
    found = _FORMULA.match(text, match.start())
    if found and _is_formula(found[1], whole=found[0] == text.strip()):
        return _math(found[1]), found.end()
    return "$", match.end()


def _math(formula: str) -> str:
    return from_latex(_ENTITY.sub(lambda m: html.unescape(m[0]), formula.strip("`")))


def _is_formula(content: str, whole: bool) -> bool:
    """Whether two dollar signs enclose math, or are both end markers."""
    if not content.strip() or BREAK.search(content):
        return False
    if whole or len(content) == 1:
        return True
    if re.match(r"\s*(?:\\?\}|[,;]\s)", content):
        return False
    if COMMAND.search(content):
        return True
    depth = 0
    for c in content:
        depth += (c in "{[") - (c in "}]")
        if depth < 0:
            return False
    return content == content.strip() and content[0] not in ",;/" and depth == 0 and "\n" not in content


def _without_tags(text: str) -> str:
    if "<" not in text:
        return text
    text = BREAK.sub("\n", re.sub(r"<!--.{0,2000}?-->", "", text))
    count = 1
    while count:
        text, count = _ELEMENT.subn(_content, text)
    return text


def _content(match: re.Match[str]) -> str:
    tag, inner = match.groups()
    return {"sub": f"_{inner}", "p": f"{inner}\n", "li": f"{inner}\n", "div": f"{inner}\n"}.get(tag, inner)


def _without_emphasis(text: str, literal: Container[str]) -> str:
    if "**" in literal:
        text = re.sub(r"^\s*\*\*([^\s*](?:.*[^\s*])?|\*\*)\*\*\s*$", r"\1", text)
    else:
        text = re.sub(r"\*\*\*(\w[^*\n]{0,80})\*\*\*", r"\1", text)
        text = re.sub(r"(?<!\\)\*\*(\*|\\\*|[^\s*](?:[^\n]{0,400}?[^\s\\])??)\*\*", r"\1", text)
    text = re.sub(r"(?<![\w\\])(__?)([^\s_](?:[^_\n]{0,80}[^\s_\\])?)\1(?!\w)", r"\2", text)
    # Where * is an operator, only a name between spaces can be in italics.
    inner = r"[A-Z]\w*'*" if "*" in literal else r"[^\s*](?:[^*\n]{0,200}[^\s*\\])?"
    edge = r"(?<!\S)\*({})\*(?!\S)" if "*" in literal else r"(?<![\w*\\)'])\*({})\*(?![\w*(])"
    return re.sub(edge.format(inner), r"\1", text)


def plain_lines(lines: Iterable[Line], literal: Container[str] = ()) -> Iterator[Line]:
    """Each printed line of a run in which display math may span lines. Indentation stays."""
    depth = 0
    dollars = False
    for line in lines:
        text = fold(line.text)
        was_open = dollars or depth > 0
        marks = _DISPLAY.findall(text.replace("\\\\", "").replace("\\$", ""))
        if was_open or text.lstrip().startswith("$$") or text.rstrip().endswith("$$") or has_command(text):
            dollars ^= marks.count("$$") % 2 == 1
        depth = max(
            0, depth + marks.count("\\[") + marks.count("\\begin{") - marks.count("\\]") - marks.count("\\end{")
        )
        if was_open or dollars or depth > 0 or ("\\begin{" in marks and "$" not in text):
            printed = fold(_math(re.sub(r"(\\[\\$])|\$|\\[\[\]]", lambda m: m[1] or "", text)))
        else:
            printed = text[: len(text) - len(text.lstrip())] + plain(text, literal)
        yield from (line.saying(row.rstrip()) for row in printed.split("\n") if row.strip())
