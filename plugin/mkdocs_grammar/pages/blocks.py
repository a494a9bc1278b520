"""Grammar blocks: telling them from other fences and comments, and splitting them into rules and directives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..notation.characters import fold
from ..notation.chunks import Chunk
from ..notation.source import Line, ReadError, quoted, suggest
from .scanner import Comment, Extent, Fence

ACTIONS = ("show", "apply", "check", "assert", "name")
DECLARATIONS = (
    "use",
    "include",
    "hide",
    "echo",
    "allow",
    "start",
    "end",
    "token",
    "symbols",
    "ebnf",
    "left",
    "right",
    "nonassoc",
    "precedence",
)
WORDS = (*ACTIONS, *DECLARATIONS)
_WORD = re.compile(rf"%?(?:{'|'.join(WORDS)})(?![\w-])")
_NAMED = r"(?:first|follow|nullable|select|ll1|lr[01]|slr|lalr|leftmost|rightmost|derivation|remove|tree|cyk)\b"


class Directive(NamedTuple):
    place: Line
    word: str
    rest: str

    def parts(self) -> tuple[list[str], dict[str, str], str | None]:
        """The bare words, the `key=value` options, and the input after the colon."""
        head, colon, text = self.rest.partition(":")
        words = re.sub(r"\s*=\s*", "=", head).split()
        options = dict(word.partition("=")[::2] for word in words if "=" in word)
        return [word for word in words if "=" not in word], options, text.strip() if colon else None


@dataclass(eq=False)
class Block:
    place: Line
    extent: Extent | None = None
    rules: list[Line] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)
    #: What is wrong with the block's own syntax.
    errors: list[ReadError] = field(default_factory=list)
    #: The text in which its checks look for their artefacts. Blocks that stand together share one list.
    region: list[Chunk] = field(default_factory=list)
    is_comment: bool = False
    #: Its body as typed, for `%echo`.
    typed: list[str] = field(default_factory=list)

    def add(self, lines: Iterable[Line]) -> Block:
        for line in lines:
            text = fold(line.text).strip()
            self.typed += [line.text] * (text != "%echo")
            if not text.startswith("%") or re.match(r"%(?:empty|prec)\b", text):
                if stray := re.search(rf"\s(%(?:{'|'.join(WORDS)}))(?![\w-])", text.partition("//")[0]):
                    self.errors.append(ReadError(line, f"{stray[1]} must start a line of its own"))
                    self.rules.append(line.saying(text[: stray.start()]))
                elif text.startswith("%prec") and self.rules:
                    self.rules[-1] = self.rules[-1].saying(f"{self.rules[-1].text} {text}")
                elif text and not text.startswith("//"):
                    self.rules.append(line)
                continue
            word, rest = re.findall(r"%\s*([\w-]*)\s*(.*)", text, re.S)[0]
            if word in WORDS:
                self.directives.append(Directive(line, word, re.sub(r"(?:^|\s)//(?:\s.*|\w.*)?$", "", rest).strip()))
            else:
                self.errors.append(ReadError(line, f"there is no directive %{word}", suggest(word, WORDS)))
        return self

    def having(self, *words: str) -> list[Directive]:
        return [d for d in self.directives if d.word in words]

    @property
    def sets_grammar(self) -> bool:
        return bool(self.rules or self.having("use", "include"))


def _near(word: str) -> bool:
    """Whether a word is "grammar", mistyped or not."""
    from difflib import SequenceMatcher

    word = word.lower().removeprefix("mkdocs-").removeprefix("mkdocs_")
    return word == "grammar" or (4 < len(word) < 10 and SequenceMatcher(None, word, "grammar").ratio() > 0.7)


def _from_fence(fence: Fence) -> Block | None:
    language = fence.info
    directives = any(line.text.lstrip().startswith(("%check", "%assert", "%show", "%apply")) for line in fence.lines)
    misspelt = (
        language != "grammar"
        and "g" in language
        and _near(re.sub(r"-.*", "", language))
        and (directives or language in ("grammer", "gramar", "gramer", "grammmar"))
    )
    if language != "grammar" and not misspelt:
        return None
    block = Block(fence.place, fence.extent).add(fence.lines if fence.closed else ())
    if not fence.closed:
        block.extent = None
        block.errors.append(
            ReadError(
                fence.place,
                "this grammar block is never closed",
                "end it with a fence as long as the one that opens it, indented alike",
            )
        )
    elif misspelt:
        block.errors.append(ReadError(fence.place, f"the fence says {language}", "did you mean grammar?"))
    elif not re.fullmatch(r"grammar|\{\s*\.?grammar\s*\}", fence.header, re.I):
        block.errors.append(
            ReadError(
                fence.place,
                f"a fence's header takes nothing after grammar: {quoted(fence.header)}",
                "directives and options go in the body, each on a line that starts with %",
            )
        )
    return block


def _from_comment(comment: Comment) -> Block | None:
    text = fold(" ".join(line.text for line in comment.lines[:20])).strip("- \t!")
    word, colon, rest = re.findall(r"([%\w-]*)\s*([:;=,.]*)\s*(.*)", text, re.S)[0]
    block = Block(comment.place, comment.extent if comment.closed else None, is_comment=True)
    directive = _WORD.match(rest) is not None
    if word == "grammar" and colon == ":" and comment.closed:
        lines = [line.saying(fold(line.text)) for line in comment.lines]
        k = next(k for k, line in enumerate(lines) if ":" in line.text)
        lines = [lines[k].cut(lines[k].text.index(":") + 1), *lines[k + 1 :]]
        lines[-1] = lines[-1].saying(
            re.sub(r"\s-+$", "", lines[-1].text.rstrip()) if comment.place.text.startswith("<!---") else lines[-1].text
        )
        block.add(line.saying("%" + line.text.strip().removeprefix("%")) for line in lines if line.text.strip())
        if not block.directives and not block.errors:
            block.errors.append(
                ReadError(
                    comment.place, "this comment has no directive", "it reads <!-- grammar: check first-follow -->"
                )
            )
        return block
    headless = re.match(
        rf"%(?:check|assert|show|apply)\b|(?:check|assert|show|apply):?\s+{_NAMED}[\w\s=-]{{0,30}}(?:$|:)", text
    ) and (text[0] == "%" or (len(text.split(":")[0].split()) <= 3 and re.search(r"\w-\w|^\w+:? \w+$", text)))
    certain = re.match(rf"%|(?:check|assert|show|apply)\b|{_NAMED}", rest) if not colon else directive
    if headless or (
        _near(word)
        and (certain or (directive and len(rest.split()) < 3) or (colon and word in ("grammar", "grammer", "gramar")))
    ):
        message = (
            "this comment is never closed"
            if not comment.closed
            else f"this comment is nearly a directive: {quoted(text)}"
        )
        block.errors.append(ReadError(comment.place, message, "a directive reads <!-- grammar: check first-follow -->"))
        return block
    return None


def _mistyped(chunk: Chunk) -> Block | None:
    """A directive whose comment signs are damaged, so that it is only text."""
    for line in chunk.lines if chunk.kind in ("text", "item") else ():
        if "gramm" in line.text and re.match(
            r"\s*(?:<!?[-—–]+|\[//\]: #\s*[(\"]|\{#|&lt;!--)\s*gramm[ae]r\s*:", line.text
        ):
            return Block(
                line,
                errors=[
                    ReadError(
                        line,
                        "this line is nearly a directive",
                        "a directive reads <!-- grammar: check first-follow -->",
                    )
                ],
            )
    return None


def find_blocks(chunks: Sequence[Chunk]) -> list[Block]:
    blocks: list[Block] = []
    for chunk in chunks:
        block = (
            _from_fence(chunk)
            if isinstance(chunk, Fence)
            else _from_comment(chunk)
            if isinstance(chunk, Comment)
            else _mistyped(chunk)
        )
        if block:
            if blocks and not blocks[-1].region and not block.sets_grammar:
                block.region = blocks[-1].region
            blocks.append(block)
        elif blocks and not isinstance(chunk, Comment):
            blocks[-1].region.append(chunk)
    return blocks
