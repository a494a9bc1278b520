"""The LL(1) table, its conflicts, and the runs of top-down parsers."""

from collections.abc import Mapping

from ..analysis import ll
from ..analysis.backtracking import backtrack
from ..analysis.grammar import Grammar, Production
from ..analysis.problems import common_prefix, left_recursive
from ..analysis.sets import first_of, select
from ..analysis.trees import grow
from . import reasons
from .model import Answer, Cell, Group, Note, Part, Shown, Stepper, Table, cells
from .parsing import is_accepted, picture, stop_note
from .registry import Request, view
from .text import (
    BREAK,
    Span,
    Text,
    cell_name,
    cut_form,
    either,
    form,
    joined,
    rule,
    say,
    set_name,
    symbol,
)


def _answer(g: Grammar, a: str, t: str, sync: bool) -> Answer:
    found = ll.table(g)[a].get(t, [])
    if sync:
        return Answer(
            [["sync", "synch"]],
            say("{terminal} is in {set}", terminal=symbol(g, t), set=set_name("follow", symbol(g, a))),
        )
    why = [
        [rule(g, p), ": ", (reasons.selected if found else reasons.not_selected)(g, p, t)] for p in found or g.rules[a]
    ]
    return Answer(
        [[str(p), " ".join(p.rhs) or "ε", *[str(p.number)] * (str(p.number) not in g.bit)] for p in found],
        joined(why, "; "),
    )


def _table(
    g: Grammar, sync: bool, quiz: bool = False, used: Mapping[tuple[str, str], list[int]] | None = None
) -> Table:
    g.limits.require("max_output", len(g.nonterminals) * len(g.lookaheads), "the number of cells in the table")
    written = {p: rule(g, p) for p in g.productions}
    rows = []
    for a, entries in ll.table(g).items():
        row = [Cell(symbol(g, a))]
        for t in g.lookaheads:
            found = entries.get(t, ())
            recovers = sync and ll.is_sync(g, a, t)
            text: Text = Span("sync", "action", "faint") if recovers else joined((written[p] for p in found), BREAK)
            answer = _answer(g, a, t, recovers) if quiz else None
            row.append(
                Cell(text, "conflict" * (len(found) > 1), 1, answer, tuple(used.get((a, t), ())) if used else ())
            )
        rows.append(row)
    head = cells(say("Nonterminal"), *(symbol(g, t) for t in g.lookaheads))
    return Table(say("{method} table", method="LL(1)"), [head], rows, "grid", quiz=quiz)


def conflict_count(count: int, method: str) -> Note:
    if count == 1:
        return Note(say("One cell has a conflict, so the grammar is not {method}.", method=method), "aside")
    return Note(say("{n} cells have conflicts, so the grammar is not {method}.", n=count, method=method), "aside")


def _conflict_data(g: Grammar) -> list[dict[str, object]]:
    return [
        {"nonterminal": a, "terminal": t, "productions": [[p.lhs, p.rhs] for p in ps]} for a, t, ps in ll.conflicts(g)
    ]


@view("ll1-table", "steps sync quiz")
def table(r: Request) -> Shown:
    g = r.g
    parts: list[Part] = [_table(g, r.has("sync"), r.has("quiz"))]
    if r.has("steps"):
        rows = []
        for p in g.productions:
            columns = g.members(select(g, p))
            places = joined((cell_name("M", symbol(g, p.lhs), symbol(g, t)) for t in columns), BREAK)
            rows.append(cells(rule(g, p), places, joined((reasons.selected(g, p, t) for t in columns), BREAK)))
        parts.insert(
            0, Table(say("Where each production goes"), [cells(say("Production"), say("Cells"), say("Because"))], rows)
        )
    if ll.conflicts(g) and not r.has("quiz"):
        parts.append(conflict_count(len(ll.conflicts(g)), "LL(1)"))
    entries = {a: {t: [p.rhs for p in row[t]] for t in g.lookaheads if t in row} for a, row in ll.table(g).items()}
    return Shown(parts, {"table": entries, "conflicts": _conflict_data(g)})


def broken_condition(g: Grammar, conflict: ll.Conflict) -> Text:
    a, t, productions = conflict
    starting = [p for p in productions if ll.by_first(g, p, t)]
    vanishing = [p for p in productions if first_of(g, p.rhs)[1]]
    found: list[Text] = []
    if len(starting) > 1:
        sides = joined((form(g, p.rhs) for p in starting), say(" and "))
        found.append(
            say(
                "FIRST/FIRST: the alternatives {sides} can each begin with {terminal}",
                sides=sides,
                terminal=symbol(g, t),
            )
        )
    if len(vanishing) > 1:
        sides = joined((form(g, p.rhs) for p in vanishing), say(" and "))
        found.append(say("at most one alternative may be nullable, but {sides} are", sides=sides))
    if starting and (late := [p for p in vanishing if p not in starting]):
        found.append(
            say(
                "FIRST/FOLLOW: {terminal} can begin {rule}, and it is also in {set} while {other} is nullable",
                terminal=symbol(g, t),
                rule=rule(g, starting[0]),
                set=set_name("follow", symbol(g, a)),
                other=rule(g, late[0]),
            )
        )
    return joined(found, "; ")


def _example_row(g: Grammar, p: Production, t: str) -> list[Cell]:
    found = ll.example(g, p, t)
    example = (
        cut_form(g, [s for s in (*found[0], *found[1]) if s != g.end], len(found[0])) if found else say("no sentence")
    )
    return cells(rule(g, p), reasons.selected(g, p, t), example)


@view("ll1-conflicts", "steps sync")
def conflicts(r: Request) -> Shown:
    g = r.g
    g.limits.require("max_output", 300 * len(ll.conflicts(g)), "the size of the explanations")
    parts: list[Part] = []
    looping = left_recursive(g)
    for conflict in ll.conflicts(g):
        a, t, productions = conflict
        case: list[Part] = [
            Note(say("Conflict in {cell}", cell=cell_name("M", symbol(g, a), symbol(g, t))), "heading"),
            Note([broken_condition(g, conflict), "."]),
        ]
        head = cells(say("Production"), say("Because"), say("Example"))
        case.append(
            Table(
                say("For each choice, an input that needs it at the dot"),
                [head],
                [_example_row(g, p, t) for p in productions],
            )
        )
        if r.has("steps") and not all(ll.by_first(g, p, t) for p in productions):
            case.append(Note([reasons.member(g, "follow", a, t), "."], "aside"))
        if a in looping:
            case.append(Note(say("The cause is left recursion: {witness}.", witness=reasons.recursion(g, a)), "aside"))
        elif prefix := common_prefix([p.rhs for p in productions]):
            case.append(
                Note(say("Left factoring removes the common prefix {prefix}.", prefix=form(g, prefix)), "aside")
            )
        parts.append(Group(case, "case"))
    return Shown(
        parts or [Note(say("There are no conflicts: the grammar is {method}.", method="LL(1)"))],
        {"conflicts": _conflict_data(g)},
    )


def _action(g: Grammar, move: ll.Move, ahead: str) -> Cell:
    top = symbol(g, move.stack[-1] if move.stack else g.end)
    if move.production:
        return Cell(rule(g, move.production))
    if move.kind == "error":
        expected = [t for t in g.lookaheads if t in ll.table(g)[top.text]] if top.text in g.rules else [top.text]
        return Cell(say("error: expected {expected}", expected=either(g, expected)), "error")
    return {
        "match": Cell(say("match {symbol}", symbol=top)),
        "accept": Cell(say("accept"), "accept"),
        "skip": Cell(say("error: skip {symbol}", symbol=symbol(g, ahead)), "error"),
        "pop": Cell(say("error: pop {symbol}", symbol=top), "error"),
        "done": Cell(say("stop, with errors"), "error"),
    }[move.kind]


@view("ll1-trace", "top=left|right recover prefer=first stepper rejected", "required")
def trace(r: Request) -> Shown:
    g, tokens = r.g, (*r.input, r.g.end)
    accepted = is_accepted(r, terminals_only=True)
    moves = ll.run(g, r.input, r.has("recover"), r.has("prefer"))
    top_left = r.options.get("top", r.stack_top) == "left"
    rows = []
    used: dict[tuple[str, str], list[int]] = {}
    for k, move in enumerate(moves):
        stack = (*move.stack[::-1], g.end) if top_left else (g.end, *move.stack)
        top = 0 if top_left else len(stack) - 1
        shown = cells(
            str(k + 1), form(g, stack, range(top, top + 1), "top"), form(g, tokens[move.position :], range(1), "top")
        )
        rows.append([*shown, _action(g, move, tokens[move.position])])
        used.setdefault((stack[top], tokens[move.position]), []).append(k)
    head = cells(say("Step"), say("Stack"), say("Input"), say("Action"))
    caption = say("{method} parse of {input}", method="LL(1)", input=form(g, r.input))
    shown_table = Table(caption, [head], rows, "trace", right=(1, 2) if top_left else (2,))
    parts: list[Part] = [shown_table]
    if r.has("stepper"):
        expansions = {k: move.production for k, move in enumerate(moves) if move.production}
        companions: list[Part] = [_table(g, r.has("recover"), used=used)]
        if not any(move.kind == "pop" for move in moves):
            tree = grow(g.start, expansions.values())
            nodes = [node for node in tree.preorder() if node.production]
            companions.insert(0, picture(g, tree, steps=dict(zip(nodes, expansions, strict=True))))
        parts = [Stepper(shown_table, companions)]
    if accepted and moves[-1].kind != "accept":
        parts.append(Note(say("The input is in the language: the preferred choice leads the parser astray."), "aside"))
    data = [
        {
            "stack": (*m.stack[::-1], g.end),
            "input": tokens[m.position :],
            "action": m.kind,
            "production": m.production and m.production[:2],
        }
        for m in moves
    ]
    return Shown(parts, {"accepted": moves[-1].kind == "accept", "steps": data})


@view("backtracking", "stepper rejected", "required")
def backtracking(r: Request) -> Shown:
    g, tokens = r.g, r.g.sentence(r.input)
    accepted = is_accepted(r, terminals_only=True)
    attempts = backtrack(g, tokens)
    rows = []
    for k, (position, goals, kind, p) in enumerate(attempts, 1):
        if p:
            action = Cell(
                say("try {rule}", rule=rule(g, p)) if kind == "try" else say("back up and try {rule}", rule=rule(g, p))
            )
        elif kind == "fail":
            wanted, found = (symbol(g, s[0]) if s else say("the end") for s in (goals, tokens[position:]))
            action = Cell(say("fail: expected {expected}, found {found}", expected=wanted, found=found), "error")
        else:
            action = Cell(say("match {symbol}", symbol=symbol(g, goals[0]))) if goals else Cell(say("accept"), "accept")
        rows.append([*cells(str(k), form(g, goals, range(1), "top"), cut_form(g, tokens, position)), action])
    head = cells(say("Step"), say("Goals"), say("Input"), say("Action"))
    shown = Table(say("Backtracking parse of {input}", input=form(g, r.input)), [head], rows, "trace")
    parts: list[Part] = [Stepper(shown, []) if r.has("stepper") else shown]
    data = [
        {"position": a.position, "goals": a.goals, "action": a.kind, "production": a.production and a.production[:2]}
        for a in attempts
    ]
    return Shown(parts if accepted else [*parts, stop_note(r)], {"accepted": accepted, "steps": data})
