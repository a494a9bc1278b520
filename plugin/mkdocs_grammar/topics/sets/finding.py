"""Gathering the statements about sets into artefacts, and telling by their content which sets they are."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.lexicon import Lexicon
from ...grammars.listings import find_listings
from ...reading.members import habit_of
from ...reading.productions import whole_rule
from ...reading.registry import Artefact
from ...reading.tables import SET_KINDS
from ...report.findings import ReadError
from .lines import UNNAMED, Context, kind_of_title, may_state_a_set, statements_in, whole_equations
from .statements import Statement, claims_of
from .tables import statements_of
from .values import EPSILON, value

#: A passage of so few words is a label, over which a list of sets goes on.
_LONGEST_LABEL = 4


@dataclass(eq=False)
class Sets(Artefact):
    statements: list[Statement]
    strays: list[Run] = field(default_factory=list)
    #: Each name that was not known, with the kind that its sets turned out to be.
    learnt: dict[str, str] = field(default_factory=dict)

    @property
    def kinds(self) -> set[str]:
        return {statement.kind for statement in self.statements}

    @property
    def in_prose(self) -> bool:
        return not self.strays and all(statement.in_sentence for statement in self.statements)

    @property
    def is_working(self) -> bool:
        return self.in_prose or (not self.strays and all(statement.is_round for statement in self.statements))

    def may_belong_to(self, lexicon: Lexicon) -> bool:
        """A subject of one symbol is mostly a nonterminal. Others, such as productions, tell nothing here."""
        subjects = {statement.subject.text for statement in self.statements}
        strangers = [text for text in subjects if text.rstrip("'").isalnum() and lexicon.split(text) is None]
        return len(strangers) < 2 or 2 * len(strangers) <= len(subjects)

    def add(self, other: Sets) -> Sets:
        self.passages += [passage for passage in other.passages if passage is not self.passages[-1]]
        self.runs += other.runs
        self.statements += other.statements
        self.strays += other.strays
        self.learnt |= other.learnt
        return self


def _agreement(lexicon: Lexicon, statements: list[Statement], kind: str) -> int:
    count = 0
    for statement in statements:
        try:
            claims = claims_of(lexicon, replace(statement, kind=kind, name=statement.kind))
        except ReadError:
            continue
        count += all(
            claim.members and not (claim.members ^ value(lexicon.top, kind, claim.subject)) - EPSILON
            for claim in claims
        )
    return count


def _kind_by_content(lexicon: Lexicon, statements: list[Statement], asked: Sequence[str]) -> str | None:
    """Sets that mostly equal FOLLOW are FOLLOW. `asked` are the kinds that a check names, which need no evidence."""
    if is_word(statements[0].kind.rstrip("?"), "other-sets"):
        return None
    scores = {kind: _agreement(lexicon, statements, kind) for kind in ("first", "follow", "select")}
    best = max(scores, key=scores.__getitem__)
    if 2 * scores[best] > len(statements) and scores[best] > (best != "select" and not asked):
        return asked[0] if len(asked) == 1 and statements[0].kind == UNNAMED else best
    has_name = statements[0].kind.rstrip("?") != ""
    return asked[0] if len(asked) == 1 and (not has_name or scores.get(asked[0])) else None


def _halves(statements: list[Statement]) -> list[list[Statement]]:
    """Lists without a name are told apart where a subject comes again."""
    lists: list[dict[str, Statement]] = [{}]
    for statement in statements:
        lists += [{}] * (statement.subject.text in lists[-1])
        lists[-1][statement.subject.text] = statement
    return [list(own.values()) for own in lists]


def _settled(lexicon: Lexicon, found: Sets, asked: Sequence[str]) -> Sets | None:
    lines = [statement for statement in found.statements if not statement.is_cell]
    habit = habit_of(s.result.run.text for s in lines if s.result.form == "set")
    for statement in lines:
        statement.habit = habit
    unknown: dict[str, list[Statement]] = {}
    for statement in (statement for statement in found.statements if statement.kind not in SET_KINDS):
        unknown.setdefault(statement.kind, []).append(statement)
    for name, statements in unknown.items():
        for own in _halves(statements) if name == UNNAMED else [statements]:
            kind = _kind_by_content(lexicon, own, asked)
            if kind and not (own[0].is_cell and kind in found.kinds):  # beside FOLLOW itself, that is its working
                found.learnt[name.rstrip("?")] = kind
                for statement in own:
                    statement.kind = kind
    found.statements = [statement for statement in found.statements if statement.kind in SET_KINDS]
    if unknown and lines and found.statements:
        numbers = {statement.subject.source.number for statement in found.statements}
        found.runs = [run for run in found.runs if min(numbers) <= run.number <= max(numbers)] or found.runs
        found.place = found.runs[0].source
    return found if found.statements or found.strays else None


def _cells(line: Run) -> list[Run]:
    """A row of a table that is drawn in a fence."""
    is_a_row = line.text[:2] == "| " and line.text.endswith(" |")
    return line.split(r"(?:^|\s)\|(?=\s|$)") if is_a_row else [line]


def _in_text(lexicon: Lexicon, passage: Passage, context: Context) -> Sets | None:
    context.strays = []
    if not passage.lines and passage.kind != "item" and not may_state_a_set(passage.runs):
        return None  # nor does what a table's cells say of the context outlast it
    pairs = [
        (run, statements_in(lexicon, run, context))
        for run in whole_equations([cell for line in passage.runs for cell in _cells(line)])
    ]
    runs = [run for run, own in pairs if own or run in context.strays]
    statements = [statement for _, own in pairs for statement in own]
    ends = [statement.result.run for statement in statements]
    return Sets(runs[0].source, [passage], [*runs, *ends], statements, context.strays) if runs else None


def _in_tables(lexicon: Lexicon, passage: Passage) -> list[Sets]:
    tables = ((grid, statements_of(lexicon, grid)) for grid in passage.grids)
    return [Sets(grid.place, [passage], grid.cells, statements) for grid, statements in tables if statements]


def _context_before(passage: Passage) -> Context:
    before = passage.previous
    return Context(kind_of_title(before.lines[-1].text) if before and before.lines else None)


def _is_of_this_grammar(lexicon: Lexicon, found: Sets) -> bool:
    return any(
        lexicon.split(s.subject.text) is not None or whole_rule(lexicon, s.subject.text) for s in found.statements[:8]
    )


def _is_another_list(lexicon: Lexicon, current: Sets, found: Sets) -> bool:
    """A label and then a set that it has given already, or sets in other symbols, may be another grammar's."""
    after_a_label = current.passages[-1].chunk is not found.passages[0].chunk.previous
    repeats_a_set = after_a_label and bool(_names(found, SET_KINDS) & _names(current, SET_KINDS))
    return repeats_a_set or _is_of_this_grammar(lexicon, found) != _is_of_this_grammar(lexicon, current)


def _gathered(passages: Sequence[Passage], lexicon: Lexicon, is_marked: bool) -> Iterator[Sets]:
    """A list goes on over blank lines, list items and short labels, but not over prose."""
    current: Sets | None = None
    context = _context_before(passages[0]) if passages else Context()
    for passage in passages:
        if passage.kind == "heading":
            context = Context()
            if current and not is_marked and "nullable" not in current.kinds:
                yield current
                current = None
        tables = [] if passage.lines else _in_tables(lexicon, passage)
        found = None if tables else _in_text(lexicon, passage, context)
        if passage.lines and (not found or found.kinds <= {UNNAMED}) and (tables := _in_tables(lexicon, passage)):
            found = None
        is_label = not found and len(passage.lines) == 1 and len(passage.lines[0].text.split()) <= _LONGEST_LABEL
        is_listed = passage.kind == "item" and current is not None and current.passages[-1].kind == "item"
        starts_again = current and found and not is_marked and _is_another_list(lexicon, current, found)
        if current and found and not starts_again and (is_listed or not (current.in_prose or found.in_prose)):
            current.add(found)
        elif found or not (is_label or is_listed) or tables:
            yield from [current] if current else []
            current = found
        if not (found or is_label or is_listed or kind_of_title(" ".join(run.text for run in passage.lines[-1:]))):
            context = Context()
        yield from tables
    yield from [current] if current else []


def find_sets(passages: Sequence[Passage], lexicon: Lexicon, asked: Sequence[str] = ()) -> Iterator[Sets]:
    return filter(None, (_settled(lexicon, sets, asked) for sets in _gathered(passages, lexicon, bool(asked))))


def _names(found: Sets, kinds: Container[str]) -> set[tuple[str, str]]:
    return {(s.kind, s.subject.text) for s in found.statements if s.kind in kinds and not s.is_round}


def _starts_another_exercise(passages: Sequence[Passage], before: Sets, after: Sets) -> bool:
    between = passages[passages.index(before.passages[-1]) + 1 : passages.index(after.passages[0])]
    return any(not listing.is_mention and listing.passages[0].kind != "item" for listing in find_listings(between))


def find_marked(asked: Sequence[str], passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Sets]:
    """Each artefact for a check of these kinds. It may be in several parts, with prose between them: working, then
    FIRST, then FOLLOW, then a set that was left for last."""
    welcome = {*asked, *["nullable"] * ("first" in asked)}
    whole: Sets | None = None
    given: set[tuple[str, str]] = set()
    for part in find_sets(passages, lexicon, asked):
        names = _names(part, welcome)
        if not (part.kinds & welcome or part.strays):
            continue
        is_complete = whole is not None and (set(asked) <= {kind for kind, _ in given} or bool(whole.strays))
        adds = bool(names - given if part.in_prose else names.isdisjoint(given)) and not part.strays
        in_lines = whole is not None and not (part.statements[:1] and part.statements[0].is_cell)
        if whole and is_complete and not (adds and in_lines and not _starts_another_exercise(passages, whole, part)):
            if part.in_prose:
                continue
            yield whole
            whole, given = None, set()
        if whole is None or part.is_working or is_complete or not names <= given:
            whole = whole.add(part) if whole else part
            given |= set() if part.is_working and not is_complete else names
    if whole and (given or whole.strays or whole.kinds & set(asked)):
        yield whole
