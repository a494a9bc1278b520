"""Judging a hand-written formal definition, part by part."""

from __future__ import annotations

import re

from ...analysis.grammar import Grammar, Symbols
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.runs import Run
from ...grammars.rules import Style, rules_of
from ...reading.members import Habit, read_set
from ...reading.registry import Job, audited, check
from ...report.faults import Kind, Ledger
from ...report.phrases import IF_MEANT, difference, listing, quoted
from .finding import Definition, find_definitions

_WHY = "a nonterminal is a symbol with rules, and every other symbol of a right side is a terminal"


def _start(job: Job, run: Run) -> str | None:
    return job.lexicon.one(run.text.rstrip(".,;").strip("{} "))


def _set(job: Job, sets: dict[str, Symbols], part: str, run: Run, ledger: Ledger) -> str:
    """Judges one of the two sets, and says which it is."""
    written = read_set(
        job.lexicon, run.cut(0, len(run.text.rstrip(".,;"))) if run.text.startswith("{") else run, Habit()
    )
    members = written.names
    part = max(sets, key=lambda kind: len(members.intersection(sets[kind]))) if part == "unordered" else part
    ledger.symbols |= members & job.lexicon.symbols.keys()
    ledger.strange_symbols += written.strangers
    missing = [s for s in sets[part] if s not in members and s != job.g.end and not job.partial]
    extra = sorted(s or "ε" for s in members.difference(sets[part]))
    is_the_vocabulary = part == "nonterminals" and members == {s for own in sets.values() for s in own}
    if any(re.search("[{}]", word) for word in written.strangers):
        ledger.unread(run.place, f"cannot read {quoted(run.text)} as a set")
    elif (missing or extra) and not is_the_vocabulary:
        fault = difference(listing(missing), listing(extra), plural=True)
        ledger.add(
            Kind.WRONG if extra else Kind.LACKS,
            run.place,
            f"the {part} {fault}",
            f"they are {{{listing(sets[part])}}}",
            _WHY,
        )
    else:
        ledger.agree(part, run.place)
    return part


def _productions(job: Job, g: Grammar, runs: list[Run], ledger: Ledger) -> None:
    rules = rules_of(runs, Style(list(g.terminals), nonterminals=g.nonterminals, aliases=job.lexicon.given.aliases))
    own, strangers = {p[:2] for p in g.productions}, 0
    for p, place in zip(rules.productions, rules.places, strict=True):
        if p[:2] in own:
            ledger.agree(p[:2], place)
        else:
            strangers += 1
            ledger.add(Kind.WRONG, place, f"{p} is no production of the grammar")
    left = [str(p) for p in g.productions if all(p[:2] != other[:2] for other in rules.productions)]
    if len(left) > strangers and not job.partial:
        ledger.add(Kind.LACKS, runs[0].place, f"the productions lack {'; '.join(left)}")


@check("definition", find_definitions, "definition with its sets N and T")
def judge(job: Job, found: Definition) -> Ledger:
    top, ledger = job.lexicon.top, Ledger(job.name)
    is_of_augmented = any(part == "start" and _start(job, run) == top.start for part, run in found.parts)
    g = top if is_of_augmented else job.g
    sets = {"nonterminals": g.nonterminals, "terminals": g.lookaheads if g.writes_end else g.terminals}
    given = {_set(job, sets, part, run, ledger) for part, run in found.parts if part != "start"}
    for run in (run for part, run in found.parts if part == "start"):
        if _start(job, run) == g.start:
            ledger.agree("start", run.place)
        else:
            ledger.add(Kind.WRONG, run.place, f"the start symbol is {g.start}, not {quoted(run.text)}")
    if found.rules and not job.is_audit:  # in an audit, they are the grammar itself
        _productions(job, g, found.rules, ledger)
    if (absent := [part for part in sets if part not in given]) and not job.partial and not job.is_audit:
        ledger.add(Kind.MISSING_ROW, found.place, f"the definition does not give the {' and '.join(absent)}", IF_MEANT)
    return ledger


_CUE = Cue(
    Form(
        "a set after a name",
        r"[=:][\s$`*(<]*(?:\\langle|\\left)?[\s(]*(?:\\?\{|\\lbrace)",
        yes=["N = {S}", "G = ({S}, {a}, P, S)"],
        no=["S → a"],
    ),
    Form("a set in a cell", r"\{[^{}\n]*\}\W*\|", yes=["| {S, A} |"], no=["{S, A}"]),
    reach=3,
)


@audited("definition", find_definitions, "definition", _CUE)
def audit(job: Job, found: Definition) -> Ledger | None:
    listed = [run.text for part, run in found.parts if part != "start"]
    if not all(text.startswith("{") and not re.search(r"…|\.\.\.", text) for text in listed):
        return None
    is_labelled_by_a_name = len(listed) == 1 and job.lexicon.nonterminal(
        found.runs[0].text.partition("=")[0].partition(":")[0]
    )
    if is_labelled_by_a_name:
        return None  # T = {a, b} among the sets of a grammar that has a T
    ledger = judge(job, found)
    if ledger.strange_symbols or len(ledger.disagreements) > 1 or len(listed) < 2:
        ledger.doubt = "it may define another grammar" * bool(ledger.faults)
    return ledger
