"""Judging hand-written traces of the predictive and the shift-reduce parser."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import Any

from ...analysis import parse
from ...analysis.grammar import Grammar, Symbols
from ...analysis.limits import Budget
from ...analysis.lr import table as lr
from ...document.characters import level
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.words import find_word
from ...reading.registry import Job, audited, check
from ...reading.states import state_name
from ...report.faults import Kind, Ledger
from ...report.findings import ReadError, unreadable
from ...report.phrases import listing, quoted
from ..lr import methods
from ..lr.actions import Said, conventions
from ..parsing import outside
from .actions import Action, read_action
from .columns import Trace, read_trace, symbols_in
from .finding import Steps, find_marked, find_traces
from .machines import Layout, Predictive, ShiftReduce
from .simulation import Actions, Simulation, best_of, tokens_in

_WHAT = "trace with a stack and an input"


def _tokens(job: Job, trace: Trace, actions: Actions) -> Symbols:
    """The input: the directive's, or that of the first row, or what the actions say that they read."""
    g, rejected = job.g, "rejected" in job.options
    if job.tokens is not None:
        accepted = parse.accepts(g, job.tokens)
        if accepted and rejected and not parse.ruled_out(g, job.tokens):
            raise ReadError(job.place, "the input is marked rejected, but the grammar derives it", code="mismatch")
        if not (accepted or rejected or "recover" in job.options):
            raise outside(g, job.tokens, "add the flag rejected if the trace is meant to end in an error")
        return job.tokens
    if trace.input is None:
        read = [
            said.symbol
            for row in actions
            for _, action in row
            for said in action.said
            if said.kind in ("match", "shift")
        ]
        if read and all(read):
            return tuple(symbol for symbol in read if symbol and symbol != g.end)
        advice = f"give it in the directive: check {job.name}: INPUT"
        raise unreadable(trace.place, "no column of the trace reads as its input", advice)
    return _first_input(job, trace, trace.input)


def _first_input(job: Job, trace: Trace, column: int) -> Symbols:
    """If the next two rows agree against the first, the slip is in the first."""
    cell = trace.rows[0][column]
    first, *later = [tokens_in(job, row[column].text) for row in trace.rows[:3]]
    if first is None or any(t in job.g.rules for t in first):
        if len(later) > 1 and later[0] and later[0] == later[1]:
            return later[0]
        raise Strange(cell, job.lexicon.of_input.strangers(cell.text))
    second = later[0] if later else None
    if second and first[len(first) - len(second) :] != second and len(later) > 1 and later[1] in (second, second[1:]):
        return (*first[: max(0, len(first) - len(second))], *second)
    return first


class Strange(Exception):
    """The input has words that are no terminals."""


def _actions(job: Job, trace: Trace, bottom_up: bool) -> Actions:
    rows: Actions = []
    for row in trace.rows:
        rows.append([(c, read_action(job.lexicon.of_input, row[c].text, bottom_up)) for c in trace.actions])
        if trace.goto is not None and row[trace.goto].text.isdecimal():
            rows[-1].append((trace.goto, Action([[Said("goto", row[trace.goto].text)]], [])))
    return rows


def _account_for_actions(job: Job, trace: Trace, actions: Actions, ledger: Ledger) -> Ledger:
    """A symbol that an action names in free words must at least be at hand in its row, or in one beside it."""
    lexicon = job.lexicon.of_input
    for k, row in enumerate(trace.rows):
        near = " ".join(
            cell.text
            for own in trace.rows[max(0, k - 1) : k + 2]
            for c, cell in enumerate(own)
            if c not in trace.actions
        )
        for c, action in actions[k]:
            rules = [said.rule for said in action.said if said.rule and said.kind == "reduce"]
            for rule in rules:
                (ledger.rules if lexicon.production(*rule) else ledger.strange_rules).add(rule)
            at_hand = near + " ".join(s for lhs, rhs in rules for s in (lhs, *rhs))
            absent = [s for s in action.mentions if s not in at_hand and s != job.g.end and trace.input is not None]
            if action.stranger:
                ledger.unread(row[c].place, f"cannot read the production in {quoted(row[c].text)}")
                ledger.strange_symbols.append(action.stranger)
            elif (
                absent
                and not job.lexicon.given.lexemes
                and any(re.search(r"[^\W\d]", row[s].text) for s in trace.stacks)
            ):
                ledger.add(
                    Kind.LEFT_OVER, row[c].place, f"this action names {listing(absent)}, which has no part in its step"
                )
    return ledger


def _judged(job: Job, trace: Trace, bottom_up: bool, only_if_right: bool = False) -> Ledger:
    actions = _actions(job, trace, bottom_up)
    try:
        tokens = _tokens(job, trace, actions)
    except Strange as error:
        cell, words = error.args
        ledger = Ledger(job.name, strange_symbols=words)
        ledger.unread(cell.place, f"cannot read the input {quoted(cell.text)} as the grammar's terminals")
        return ledger
    simulations = (_bottom_up if bottom_up else _top_down)(job, trace, tokens, actions)
    return _account_for_actions(job, trace, actions, best_of(simulations, only_if_right))


def _numbers_rules(actions: Actions) -> bool:
    """Otherwise it does not matter how the author counts them."""
    return any(said.kind == "reduce" and said.number for row in actions for _, action in row for said in action.said)


def _top_down(job: Job, trace: Trace, tokens: Symbols, actions: Actions) -> Iterator[Simulation[Any]]:
    g, trace, budget = job.g, trace._replace(stacks=trace.stacks[:1]), Budget(job.g.limits, "checking the trace")
    stacks = [own for row in trace.rows for c in trace.stacks if (own := symbols_in(job.lexicon.of_input, row[c].text))]
    marked = sum((stack[-1] == g.end) - (stack[0] == g.end) for stack in stacks)
    sides = [job.options["top"] == "left"] if "top" in job.options else [marked > 0] if marked else [True, False]
    said = [one.kind for row in actions[:-1] for _, action in row for one in action.said]
    recovers = "recover" in job.options or "error" in said
    machines = []
    for top_left in sides:
        # Matches may go without rows of their own, but only if none of them has one.
        folded = bool(stacks) and all(stack[0 if top_left else -1] not in g.terminals for stack in stacks)
        offsets = job.offsets if _numbers_rules(actions) else job.offsets[:1]
        machines += [Predictive(job, tokens, top_left, folded, offset, recovers) for offset in offsets]
    return (Simulation(job, trace, tokens, machine, actions, budget) for machine in machines)


def _layouts(job: Job, trace: Trace, column: int) -> list[Layout]:
    """The ways to read a stack column, the likeliest first."""
    texts = [row[column].text for row in trace.rows if row[column].text]
    of_states = 2 * sum(bool(re.fullmatch(r"(?:[\s,\[\]()$#|-]|[IqSs]?_?[\d₀-₉])+", text)) for text in texts) > len(
        texts
    )
    of_symbols = 2 * sum(symbols_in(job.lexicon.of_input, text) is not None for text in texts) > len(texts)
    kinds = [(True, False)] * of_states + [(False, True)] * of_symbols
    kinds += [(True, True)] if any(re.search(r"[\d₀-₉]", text) for text in texts) or not kinds else []
    if (
        of_states
        and len(texts) > 2
        and all(map(state_name, texts))
        and all(len(level(text).strip("IqSs")) < 3 for text in texts)
    ):
        return [Layout(True, False, top_left, only_top) for only_top in (True, False) for top_left in (False, True)]
    return [Layout(*kind, top_left) for top_left in (False, True) for kind in kinds]


def _bottom_up(job: Job, trace: Trace, tokens: Symbols, actions: Actions) -> Iterator[Simulation[Any]]:
    trace, budget = trace._replace(stacks=trace.stacks[:2]), Budget(job.g.limits, "checking the trace")
    gotos = (find_word(row[c].text, "goto") for row in trace.rows for c in trace.actions)
    halts = not trace.actions or any(word and word.start() == 0 for word in gotos)
    machines = (
        ShiftReduce(job, tokens, convention, dict(zip(trace.stacks, layouts, strict=True)), halts)
        for layouts in product(*(_layouts(job, trace, column) for column in trace.stacks))
        if len({layout.top_left for layout in layouts}) < 2
        for convention in conventions(job.g)
        if not convention.offset or _numbers_rules(actions)
    )
    return (Simulation(job, trace, tokens, machine, actions, budget) for machine in machines)


@check("ll1-trace", find_marked, _WHAT, "top=left|right recover rejected prefer=first", takes_input=True)
def judge_top_down(job: Job, steps: Steps) -> Ledger:
    return _judged(job, read_trace(job.lexicon, steps), bottom_up=False)


@check("M-trace", find_marked, _WHAT, "rejected merged prefer=shift|reduce", takes_input=True)
def judge_bottom_up(job: Job, steps: Steps) -> Ledger:
    return _judged(job, read_trace(job.lexicon, steps), bottom_up=True)


def _is_top_down(job: Job, trace: Trace) -> bool:
    """A predictive parser has the start symbol on its stack before it has read anything."""
    if not trace.stacks:
        return any(find_word(row[0].text, "match") for row in trace.rows)
    g, first = job.g, trace.rows[0]
    unread = [row for row in trace.rows[:3] if trace.input is None or row[trace.input].text == first[trace.input].text]
    stacks = [
        symbols_in(job.lexicon, row[trace.stacks[0]].text) or () for row in unread[: 1 if trace.input is None else 3]
    ]
    return any(g.start in stack or (g.is_augmented and g.productions[0].rhs[0] in stack) for stack in stacks)


def _keeps_its_input(trace: Trace, column: int) -> bool:
    return 4 * sum(row[column].text == trace.rows[0][column].text for row in trace.rows) >= 3 * len(trace.rows)


def _skips_often(job: Job, trace: Trace) -> bool:
    """Whether several rows each use up more than one token, so that leaving out steps is a habit."""
    rests = [tokens_in(job, row[trace.input].text) for row in trace.rows if trace.input is not None]
    return sum(len(before) - len(after) > 1 for before, after in pairwise(filter(None, rests))) > 1


def _of_distinct_parsers(g: Grammar, names: Iterable[str]) -> Iterator[str]:
    """Without the methods that give the same table as an earlier one."""
    seen = []
    for method in dict.fromkeys(names):
        table = lr.table(g, method)
        if (parser := (table.goto, table.shifts, table.reductions)) not in seen:
            seen.append(parser)
            yield method


_CUE = Cue(
    Form("a marker of a run", r"•|►|▶|▸|↑|⊳|⊢|vdash|<[^<>\n]*,[^<>\n]*>\W*(?m:$)", yes=["<S, a>"], no=["A → a"]),
    Form("the label of a stack or an input", r"<<stack input>>\W{0,4}[:=\]]", yes=["Stack: $ S"], no=["the stack"]),
    Form("a match or a shift", r"<<match shift>>(?<=\w\w)", yes=["match a"], no=["s"]),
    in_tables=True,
    starts_in_prose=False,
)


@audited("ll1-trace", find_traces, "trace", _CUE)
def audit(job: Job, steps: Steps) -> Ledger:
    trace = read_trace(job.lexicon, steps)
    candidates = (
        ["ll1"]
        if _is_top_down(job, trace)
        else _of_distinct_parsers(job.g, [*methods.mentioned(steps)[:1], "slr", "lalr", "lr1", "lr0"])
    )
    tried = []
    for method in candidates:
        tried.append(_judged(job.as_check(f"{method}-trace", "rejected"), trace, method != "ll1"))
        tried[-1].excuse_omissions(0)
        if not tried[-1].disagreements or len(set(tried[-1].strange_symbols)) > 1:  # no method would know those
            return tried[-1]
        fails_from_the_start = tried[-1].disagreements[0].subject == ("row", 0) and not tried[-1].agreed
        if fails_from_the_start:
            break  # every method starts alike
    best = min(tried, key=lambda ledger: (-ledger.disagreements[0].place.number, ledger.misfit))
    excerpt = _judged(
        job.as_check(best.name, "rejected", "partial"), trace, best.name != "ll1-trace", only_if_right=True
    )
    if not excerpt.disagreements:
        starts_late = best.disagreements[0].subject == ("row", 0)
        if len(best.disagreements) > 1 or starts_late or _skips_often(job, trace):
            excerpt.infer("it leaves out steps", "partial")
            return excerpt
        best.doubt = "its rows are right, but it leaves out a step between them"
    elif trace.input is not None and _keeps_its_input(trace, trace.input):
        best.doubt = "its rows show the whole input, whatever has been read"
    elif find_word(" ".join(cell.text for cell in trace.rows[-1]), "error", "backtrack") or any(
        find_word(c.text, "backtrack") for c in steps.runs
    ):
        best.doubt = "it may show a parser that goes astray"
    return best
