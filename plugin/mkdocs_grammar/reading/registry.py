"""The table of checks, and what a topic has to give to be checked and audited."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ..analysis.grammar import Grammar, Symbols
from ..analysis.lr.table import METHODS
from ..display.lazy import Registry
from ..display.registry import Options, has_other_k
from ..document.chunks import Cue
from ..document.forms import Form
from ..document.passages import Passage
from ..document.runs import Run
from ..document.words import find_word
from ..grammars.lexicon import Lexicon
from ..report.faults import Kind, Ledger, Statement
from ..report.findings import note
from ..report.places import Line

#: What an author puts in a cell that is left to the reader.
LEFT_OPEN = ("?", "…", "...")


@dataclass(eq=False)
class Artefact:
    """Statements that stand together. A topic adds the fields that hold them."""

    place: Line
    passages: list[Passage]
    #: The text that it is made of.
    runs: list[Run]

    @cached_property
    def lines(self) -> range:
        numbers = [self.place.number, *(run.number for run in self.runs if run.source.file == self.place.file)]
        return range(min(numbers), max(numbers) + 1)

    def overlaps(self, other: Artefact) -> bool:
        """Several may stand side by side."""
        if self.lines.start >= other.lines.stop or other.lines.start >= self.lines.stop:
            return False
        if self.lines.start != other.lines.start or (len(self.lines) > 1) != (len(other.lines) > 1):
            return self.place.file == other.place.file
        first = self.lines.start
        one, two = (
            [run.place for run in own.runs if run.text and run.number == first] or [own.place] for own in (self, other)
        )
        return all(a[0].column < b[-1].column + len(b[-1].text) for a, b in ((one, two), (two, one)))

    def may_belong_to(self, lexicon: Lexicon) -> bool:
        """False if it is plain that another grammar would make nothing of it. That spares an audit the reading."""
        return True

    @property
    def lead(self) -> str:
        """The words just before it."""
        return self.passages[0].lead(self.place.number)

    @property
    def heading(self) -> str:
        return self.passages[0].heading

    def is_called(self, meaning: str) -> bool:
        return bool(find_word(self.lead, meaning) or find_word(self.heading, meaning))


@dataclass
class Job:
    lexicon: Lexicon
    #: The check's name, such as `slr-table`.
    name: str
    place: Line
    options: Options = field(default_factory=dict)
    tokens: Symbols | None = None
    first_epsilon: bool = True
    #: Whether no directive asked for it, so that the artefact may be an excerpt.
    is_audit: bool = False

    @property
    def g(self) -> Grammar:
        return self.lexicon.g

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

    def as_check(self, name: str, *flags: str) -> Job:
        return replace(self, name=name, options={**self.options, **dict.fromkeys(flags, "")})


A = TypeVar("A", bound=Artefact)
Finder = Callable[[Sequence[Passage], Lexicon], Iterator[A]]
Judge = Callable[[Job, A], Ledger]


class Check(NamedTuple):
    #: Checks that share a finder take successive artefacts.
    find: Finder[Any]
    judge: Judge[Any]
    #: The artefact, for a message that says none follows.
    what: str
    options: tuple[str, ...]
    takes_input: bool
    #: Whether its artefact becomes the current grammar.
    gives_grammar: bool


class Audited(NamedTuple):
    """A kind of artefact that an audit looks for."""

    find: Finder[Any]
    #: Works out which check applies, and runs it. None if this is no artefact after all.
    judge: Callable[[Job, Any], Ledger | None]
    what: str
    #: The check to suggest when nothing more is known.
    name: str
    cue: Cue
    #: Whether it has signs of its own, so that no other kind has a claim to the same text.
    is_unmistakable: bool = False


_ANYTHING = Cue(Form("any text", r"\S", yes=["a"], no=[" "]))
CHECKS: Registry[Check] = Registry("checks")
AUDITED: Registry[Audited] = Registry("checks")


def check(
    names: str, find: Finder[A], what: str, options: str = "", takes_input: bool = False, gives_grammar: bool = False
) -> Callable[[Judge[A]], Judge[A]]:
    """Register a judge. A name that starts with `M-` stands for one check for each LR method."""

    def register(judge: Judge[A]) -> Judge[A]:
        entry = Check(find, judge, what, ("partial", "wrong", "nth=N", *options.split()), takes_input, gives_grammar)
        for name in names.split():
            for method in METHODS if name.startswith("M-") else [""]:
                CHECKS.entries[name.replace("M", method)] = entry
        return judge

    return register


#: The finder and the judge that take over when the option k of a check is not 1.
_WITH_K: Registry[tuple[Finder[Any], Judge[Any]]] = Registry("checks")


def check_with_k(name: str, find: Finder[A], judge: Judge[A]) -> None:
    _WITH_K.entries[name] = find, judge


def check_for(name: str, options: Options) -> Check:
    if not has_other_k(options):
        return CHECKS[name]
    find, judge = _WITH_K[name]
    return CHECKS[name]._replace(find=find, judge=judge)


def audited(
    name: str, find: Finder[A], what: str, cue: Cue = _ANYTHING, is_unmistakable: bool = False
) -> Callable[[Callable[[Job, A], Ledger | None]], Callable[[Job, A], Ledger | None]]:
    def register(judge: Callable[[Job, A], Ledger | None]) -> Callable[[Job, A], Ledger | None]:
        AUDITED.entries[name] = Audited(find, judge, what, name.partition(" ")[0], cue, is_unmistakable)
        return judge

    return register


def allow_resolved(job: Job, ledger: Ledger) -> None:
    """With the flag resolved, a cell may keep one action of a conflict. An audit always allows it, with a note."""
    resolved = ledger.of(Kind.RESOLVES)
    if resolved and (job.is_audit or "resolved" in job.options):
        ledger.faults = [fault for fault in ledger.faults if fault.kind is not Kind.RESOLVES]
        ledger.agreed += [Statement(fault.subject, fault.place) for fault in resolved]
        ledger.infer("its conflicts are resolved", "resolved")
    if resolved and job.is_audit:
        message = f"this table keeps one action of {'a conflict' if len(resolved) == 1 else 'each conflict'}"
        ledger.notes.append(
            note(resolved[0].place, "inferred", message, "under a check, the flag resolved allows that")
        )
