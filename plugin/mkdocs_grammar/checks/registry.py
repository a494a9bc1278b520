"""The table of checks: how each finds its artefacts, and how it judges one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar

from ..analysis.grammar import Grammar, Symbols
from ..analysis.lr.table import METHODS
from ..notation.chunks import Chunk
from ..notation.source import Finding, Line, Patch
from ..views.lazy import Registry
from ..views.registry import Options
from ..views.text import Text, words


class Artefact(Protocol):
    @property
    def place(self) -> Line: ...


@dataclass
class Job:
    g: Grammar
    #: The check's name, such as `slr-table`.
    name: str
    place: Line
    options: Options = field(default_factory=dict)
    tokens: Symbols | None = None
    #: Set by a check whose artefact becomes the current grammar.
    result: Grammar | None = None

    @property
    def partial(self) -> bool:
        return "partial" in self.options

    @property
    def offsets(self) -> tuple[int, ...]:
        """What an author may add to the numbers of rules that they did not number."""
        return (0,) if self.g.numbered else (0, -1, 1)

    @property
    def method(self) -> str:
        return self.name.partition("-")[0]


IF_MEANT = "add the flag partial if that is meant"
#: What an author puts in a cell that is left to the reader.
LEFT_OPEN = ("?", "…", "...")

A = TypeVar("A", bound=Artefact)
Finder = Callable[[Sequence[Chunk], Grammar], Iterator[A]]


class Check(NamedTuple):
    #: Checks that share a finder take successive artefacts.
    find: Finder[Any]
    judge: Callable[[Job, Any], list[Finding]]
    #: The artefact, for a message that says none follows.
    what: str
    options: tuple[str, ...]
    takes_input: bool
    #: Whether its artefact becomes the current grammar.
    gives_grammar: bool


CHECKS: Registry[Check] = Registry(
    __package__, "sets ll_table lr_table ll_trace lr_trace derivations rewrites items trees definition cyk"
)


def check(
    names: str, find: Finder[A], what: str, options: str = "", takes_input: bool = False, gives_grammar: bool = False
) -> Callable[[Callable[[Job, A], list[Finding]]], Callable[[Job, A], list[Finding]]]:
    def register(judge: Callable[[Job, A], list[Finding]]) -> Callable[[Job, A], list[Finding]]:
        for name in names.split():
            for method in METHODS if name.startswith("M-") else [""]:
                CHECKS.entries[name.replace("M", method)] = Check(
                    find, judge, what, ("partial", "wrong", *options.split()), takes_input, gives_grammar
                )
        return judge

    return register


def mismatch(place: Line, message: Text, *reasons: Text, label: Text = "", patches: Sequence[Patch] = ()) -> Finding:
    said = tuple(dict.fromkeys(text for reason in reasons if (text := words(reason))))
    return Finding(place, "mismatch", words(message), said, "error", words(label), tuple(patches))


def difference(missing: str, extra: str, plural: bool = False) -> str:
    """“lacks a, and should not hold b”, or the half that applies."""
    lacks = f"lack{'' if plural else 's'} {missing}" if missing else ""
    return ", and ".join(filter(None, (lacks, extra and f"should not hold {extra}")))


def incomplete(place: Line, message: str) -> Finding:
    return Finding(place, "missing-row", message, (IF_MEANT,), "warning")


class Faults(dict[tuple[int, int], Finding]):
    """What cannot be read, once for each place however often it is met."""

    def add(self, place: Line, message: str, *reasons: str, code: str = "unreadable") -> None:
        self[place.number, place.column] = Finding(place, code, message, reasons)
