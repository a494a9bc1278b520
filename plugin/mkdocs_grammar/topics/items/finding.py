"""Finding collections of item sets: under labels, in a table, or as the nodes of a drawing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...document.drawings import Drawing
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run, joined
from ...document.words import find_word
from ...grammars.arrows import CJK
from ...grammars.lexicon import Lexicon
from ...grammars.schemas import is_schematic
from ...reading.registry import Artefact
from ...reading.states import state_name
from ...reading.tables import is_lr_table, is_trace
from ...report.places import Line
from .chains import Chain, Said, Transition, read_run
from .dotted import Item, read_items

#: A collection goes on over so many passages of something else.
_LONGEST_PAUSE = 1
#: And over so many, if the state with the next number comes after them.
_LONGEST_DISCUSSION = 12
#: More words than this make a line a sentence, and no label.
_LONGEST_LABEL = 5
_MAY_SAY_SOMETHING = re.compile(r"[\d₀-₉→>=:]")
_STATE_LABEL = re.compile(r"\W*(?:I|State)\W?\d")
_DOT_AFTER_AN_ARROW = re.compile(r"[→>=⇒][^→>=⇒•.]*[•.]")
_WORD = re.compile(rf"[^\W\d\u3000-\ud7a3]{{3,}}|{CJK}{{2}}")


@dataclass(eq=False)
class ItemSet:
    #: One that the author gave no name has a number after "#".
    name: str
    place: Line
    items: list[Item] = field(default_factory=list)
    #: The items whose closure it is said to be.
    kernel: list[Item] = field(default_factory=list)
    #: The kind of passage that its items stand in.
    layout: str = ""


@dataclass(eq=False)
class Collection(Artefact):
    sets: list[ItemSet] = field(default_factory=list)
    transitions: list[Transition] = field(default_factory=list)
    #: Whether its header says that it leaves the closures out.
    only_kernels: bool = False
    #: Whether each row gives one item of a state, with working beside it, such as where its lookaheads go.
    is_working: bool = False
    #: How many sentences among its sets speak of items.
    discussed: int = 0
    #: The text beside its items.
    remarks: list[tuple[Run, str]] = field(default_factory=list)

    def may_belong_to(self, lexicon: Lexicon) -> bool:
        """The added start symbol may have any name."""
        names = [item.lhs for own in self.sets for item in (*own.items, *own.kernel)]
        strangers = [name for name in names if not lexicon.nonterminal(name)]
        return len(set(strangers)) < 2 or 2 * len(strangers) <= len(names)

    def open(self, name: str, place: Line) -> ItemSet:
        self.sets.append(ItemSet(name or f"#{len(self.sets)}", place))
        return self.sets[-1]

    def add(self, chain: Chain, run: Run, layout: str) -> None:
        filled = {own.name for own in self.sets if own.items or own.kernel}
        name = next((name for name in chain.names[1:] if name in filled and chain.ways_in), "".join(chain.names[:1]))
        current = self.sets[-1] if self.sets else None
        is_awaited = current and not (current.items or current.kernel) and name in ("", current.name)
        only_refers = name in filled and not (chain.items or chain.kernel) and chain.ways_in
        starts_a_set = name or chain.ways_in or chain.kernel or current is None
        if current is None or (starts_a_set and not only_refers and not is_awaited):
            current = self.open(name, run.source)
        is_asked = run.text.endswith("?") and not name
        self.transitions += [way._replace(target=name or current.name) for way in chain.ways_in if not is_asked]
        current.items += chain.items
        current.kernel += chain.kernel
        current.layout = current.layout or layout * bool(chain.items)

    def take(self, run: Run, said: Said, layout: str) -> None:
        for chain in said.chains:
            self.add(chain, run, layout)
        in_hand = self.sets[-1].name if self.sets else ""
        self.transitions += [t._replace(source=t.source or in_hand) for t in said.transitions if t.source or in_hand]
        self.runs.append(run)
        self.remarks += [(run, said.rest)] * any(chain.items for chain in said.chains)

    def finished(self) -> Iterator[Collection]:
        """Without the labels that only refer to a state, and not at all if the text merely quotes an item."""
        self.sets = [own for own in self.sets if own.items or own.kernel]
        items = [item for own in self.sets for item in (*own.items, *own.kernel) if item.has_dot]
        is_named = any(not own.name.startswith("#") for own in self.sets)
        has_sure_dots = any(not item.is_doubtful for item in items)
        is_labelled = any(_STATE_LABEL.match(run.text) for run in self.runs)
        if items and (has_sure_dots or is_labelled) and (is_named or len(items) > 1):
            self.sets = [own for own in self.sets if not (is_named and own is self.sets[0] and _is_preamble(own, self))]
            self.place = self.sets[0].place
            last = max(run.number for run in [*(item.run for item in items), *(t.run for t in self.transitions)])
            self.runs = [run for run in self.runs if self.place.number <= run.number <= last] or self.runs
            yield self


def _is_preamble(own: ItemSet, found: Collection) -> bool:
    """Items before the first label, such as a list of all the items of the grammar."""
    return own.name.startswith("#") and not own.kernel and all(t.target != own.name for t in found.transitions)


def _in_columns(found: Collection, lexicon: Lexicon, grid: Grid) -> None:
    """A state in each cell, or in each column."""
    for line in (line for column in grid.transposed.rows for cell in dict.fromkeys(column) for line in cell.lines):
        found.take(line, read_run(lexicon, line), "table")


def _in_rows(found: Collection, lexicon: Lexicon, grid: Grid, labels: int, dotted: list[int]) -> None:
    header = grid.header
    ahead = next((c for c, cell in enumerate(header) if find_word(cell.text, "lookahead") and c not in dotted), None)
    for above, row in zip([header, *grid.rows], grid.rows, strict=False):
        label = row[labels]
        if row is header and not _name_in(lexicon, label):
            continue
        if label.text and (label is not above[labels] or row is header):
            found.open(_name_in(lexicon, label), label.source)
            found.take(label, read_run(lexicon, label), "table")
        for c in (c for c in range(len(row)) if c not in (labels, ahead) and found.sets):
            lookaheads = row[ahead].lines if ahead is not None and c in dotted else []
            for k, line in enumerate(row[c].lines):
                line = joined([line, lookaheads[k]], ", ") if k < len(lookaheads) else line
                _in_cell(found, lexicon, line, header[c], row[c - 1].lines[k : k + 1] if c > labels else None)


def _item_by_item(found: Collection, lexicon: Lexicon, grid: Grid) -> None:
    """Each row starts with a state and one of its items, and may have its lookaheads beside it."""
    ahead = next((c for c, cell in enumerate(grid.header) if c and find_word(cell.text, "lookahead")), None)
    sets: dict[str, ItemSet] = {}
    for row in grid.rows[1:]:
        line = joined([row[0], row[ahead]], ", ") if ahead is not None and row[ahead].text else row[0]
        for chain in read_run(lexicon, line).chains:
            name = "".join(chain.names[:1])
            sets[name] = sets.get(name) or found.open(name, row[0].source)
            sets[name].items += chain.items
        found.runs.append(row[0])


def _in_cell(found: Collection, lexicon: Lexicon, line: Run, header: Run, beside: list[Run] | None) -> None:
    """A state's name alone is where a transition leads: on the column's symbol, or on the one to its left."""
    current, target = found.sets[-1], state_name(line.text)
    if target and beside is not None:
        symbol = header.text if lexicon.one(header.text) else beside[0].text if beside else ""
        if lexicon.one(symbol):
            found.transitions.append(Transition(line, current.name, symbol, target))
        return
    said = read_run(lexicon, line)
    for chain in said.chains:
        is_way_in = chain.ways_in and not chain.names
        found.transitions += [
            way._replace(target=current.name if is_way_in else chain.names[0]) for way in chain.ways_in
        ]
        current.items += [item for item in chain.items if item.has_dot or item.before is not None or current.items]
        current.kernel += chain.kernel
    found.take(line, said._replace(chains=[]), "table")


def _name_in(lexicon: Lexicon, label: Run) -> str:
    names = (name for chain in read_run(lexicon, label).chains for name in chain.names)
    return state_name(label.text) or next(names, "")


def _repeats_states(lexicon: Lexicon, cells: Sequence[Run]) -> bool:
    names = [_name_in(lexicon, cell) for cell in cells]
    return all(names) and len(set(names)) < len(names)


def _is_over_kernels(header: str) -> bool:
    return find_word(header, "kernel") is not None and not re.search(r"(?i)closure|non-?kernel|[+/&]| and ", header)


def _in_grid(lexicon: Lexicon, passage: Passage, grid: Grid) -> Iterator[Collection]:
    def has_items(cell: Run) -> bool:
        chains = (
            chain for line in cell.lines if re.search("[•.]", line.text) for chain in read_run(lexicon, line).chains
        )
        return any(item.has_dot for chain in chains for item in (*chain.items, *chain.kernel))

    columns = grid.transposed.rows
    dotted = [c for c, column in enumerate(columns) if any(map(has_items, column))]
    if not dotted or is_lr_table(grid) or (is_trace(grid) and not passage.lines and len(columns) > 3):
        return
    found = Collection(
        grid.place, [passage], [], only_kernels=all(_is_over_kernels(columns[c][0].text) for c in dotted)
    )
    named = {c: sum(bool(_name_in(lexicon, cell)) for cell in columns[c]) for c in range(dotted[0])}
    if any(named.values()):
        _in_rows(found, lexicon, grid, max(named, key=named.__getitem__), dotted)
    elif dotted[0] == 0 and _repeats_states(lexicon, columns[0][1:]):
        found.is_working = len(dotted) > 1
        (_in_columns if found.is_working else _item_by_item)(found, lexicon, grid)
    else:
        _in_columns(found, lexicon, grid)
    for own in found.finished():
        own.place, own.runs = grid.place, grid.cells
        yield own


def _in_drawing(lexicon: Lexicon, passage: Passage, drawing: Drawing) -> Iterator[Collection]:
    found = Collection(passage.place, [passage], [])
    names = {}
    for node in drawing.nodes.values():
        lines = [(line, read_run(lexicon, line)) for line in node.label.lines]
        given = [
            *(state_name(line.text) for line, _ in lines),
            *(n for _, s in lines for c in s.chains for n in c.names),
        ]
        names[node] = next(filter(None, given), state_name(node.name) or node.name)
        own = found.open(names[node], node.label.place if node.label.text else node.place)
        own.items += [item for _, said in lines for chain in said.chains for item in (*chain.kernel, *chain.items)]
        found.runs += node.label.lines
    filled = {own.name for own in found.sets if own.items}
    for source, target, _, label in drawing.edges:
        if label and {names[source], names[target]} <= filled:
            symbols = [label] if lexicon.one(label.text) else label.split(r"\s*,\s*")
            found.transitions += [Transition(symbol, names[source], symbol.text, names[target]) for symbol in symbols]
            found.runs.append(label)
    yield from found.finished()


def _equations(lines: Sequence[Run]) -> list[Run]:
    groups: list[list[Run]] = []
    for line in lines:
        goes_on = groups and line.text.startswith("=") and len(groups[-1]) < 5 and not line.text.startswith("=>")
        groups += [] if goes_on else [[]]
        groups[-1].append(line)
    return [joined(group) if len(group) > 1 else group[0] for group in groups]


def _belongs(found: Collection, lexicon: Lexicon, passage: Passage, run: Run, said: Said) -> bool:
    """Whether a line is part of the collection, and no sentence that speaks of one of its items or states."""
    items = [item for chain in said.chains for item in (*chain.items, *chain.kernel)]
    is_long = len(_WORD.findall(said.lead)) > _LONGEST_LABEL
    current = found.sets[-1] if found.sets else None
    if not items:
        ends_in_a_name = passage.kind == "fence" and not is_long and re.search(r"\s[IS]_?\d+$", run.text)
        introduces = run.text.endswith(":") or passage.kind == "heading" or bool(ends_in_a_name)
        return bool(said.transitions and not is_long) or bool(
            said.chains and (introduces or (said.is_labelled and not is_long))
        )
    if is_schematic(run.text, lexicon.symbols):
        return False
    if not any(item.has_dot for item in items):  # an item that has lost its dot
        return bool(current and current.items and found.passages[-1] is passage and not _WORD.search(said.rest))
    if run.text.endswith(":") and not said.is_labelled and not any(chain.ways_in for chain in said.chains):
        return False  # "From A → α • β:" introduces working
    unbracketed = re.sub(r"\([^()]*\)|//.*|^[^:]{0,30}:", "", said.rest)
    if passage.kind == "fence" or not _WORD.search(unbracketed):
        return True
    if said.is_labelled or any(chain.ways_in for chain in said.chains):
        return not _WORD.search(said.lead.rpartition(":")[2]) or "{" in said.lead
    is_sure = any(not item.is_doubtful for item in items)
    return is_sure and not _WORD.search(said.lead) and current is not None and current.layout in ("", passage.kind)


def _starts_again(found: Collection, said: Said) -> bool:
    first = found.sets[0] if found.sets and found.sets[0].items else None
    return bool(
        first
        and said.is_labelled
        and said.chains[:1]
        and said.chains[0].names[:1] == [first.name]
        and not said.chains[0].ways_in
    )


def _is_the_next_state(found: Collection, said: Said) -> bool:
    names = [name for chain in said.chains[:1] for name in chain.names[:1] if name.isdecimal()]
    numbers = [int(own.name) for own in found.sets if own.name.isdecimal() and (own.items or own.kernel)]
    return bool(said.is_labelled and names and numbers) and int(names[0]) == max(numbers) + 1


def _has_items_in_lines(lexicon: Lexicon, passages: Sequence[Passage]) -> bool:
    """Most full stops after an arrow end a sentence. A collection needs a sure dot, or else a state's label."""
    runs = [run for passage in passages for run in _equations(passage.lines)]
    items = (item for run in runs if _DOT_AFTER_AN_ARROW.search(run.text) for item in read_items(lexicon, run))
    is_labelled = any(_STATE_LABEL.match(run.text) for run in runs)
    return any(item.has_dot and (is_labelled or not item.is_doubtful) for item in items)


def find_items(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Collection]:
    has_items = _has_items_in_lines(lexicon, passages)
    found: Collection | None = None
    pause = 0
    for passage in passages:
        if found and (pause > _LONGEST_DISCUSSION or passage.kind in ("table", "html") or passage.drawing):
            yield from found.finished()
            found = None
        if passage.drawing:
            yield from _in_drawing(lexicon, passage, passage.drawing)
        yield from (
            (own for grid in passage.grids for own in _in_grid(lexicon, passage, grid)) if not passage.lines else ()
        )
        pause += 1
        for run in _equations(passage.lines) if has_items else ():
            if not _MAY_SAY_SOMETHING.search(run.text):
                pause = 0 if found and pause <= _LONGEST_PAUSE + 1 and not re.search(r"\w", run.text) else pause
                continue
            said = read_run(lexicon, run)
            is_late = pause > _LONGEST_PAUSE + 1 and any(chain.items for chain in said.chains)
            if found and (_starts_again(found, said) or (is_late and not _is_the_next_state(found, said))):
                yield from found.finished()
                found = None
            current = found or Collection(run.source, [passage], [])
            is_in_time = pause <= _LONGEST_PAUSE + 1 or found is None or _is_the_next_state(found, said)
            if (said.chains or said.transitions) and is_in_time and _belongs(current, lexicon, passage, run, said):
                found, pause = current, 0
                found.take(run, said, passage.kind)
                found.passages += [passage] * (found.passages[-1] is not passage)
            elif found and any(item.has_dot for chain in said.chains for item in chain.items):
                found.discussed += 1
            elif found and is_in_time and not re.search(r"\w", run.text):
                pause = 0
    yield from found.finished() if found else ()
