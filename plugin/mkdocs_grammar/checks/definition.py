"""A hand-written formal definition."""

from collections.abc import Iterator
from dataclasses import replace

from ..analysis.grammar import Grammar, Symbols, augmented
from ..notation.definitions import Definition, find_definitions
from ..notation.members import Habit, with_strangers
from ..notation.rules import Style, read_rules
from ..notation.source import Finding, Line, listing, quoted, unreadable
from ..notation.symbols import production_of, vocabulary
from .registry import Job, check, difference, incomplete, mismatch

_WHY = "a nonterminal is a symbol with rules, and every other symbol of a right side is a terminal"


def _members(job: Job, line: Line) -> set[str]:
    text = line.text.rstrip(".,;") if line.text.startswith("{") else line.text
    if (found := with_strangers(vocabulary(job.g), text, Habit())) is None:
        raise unreadable(line, f"cannot read {quoted(line.text)} as a set")
    return set(found)


def _set(job: Job, line: Line, part: str, members: set[str], right: Symbols) -> Iterator[Finding]:
    if part == "nonterminals" and members == set(vocabulary(job.g).symbols):
        return  # V as the whole vocabulary
    missing = [s for s in right if s not in members and s != job.g.end and not job.partial]
    extra = sorted(s or "ε" for s in members.difference(right))
    if fault := difference(listing(missing), listing(extra), plural=True):
        yield mismatch(line, f"the {part} {fault}", f"they are {{{listing(right)}}}", _WHY)


def _productions(job: Job, lines: list[Line]) -> list[Finding]:
    g = job.g
    rules = read_rules(lines, Style(list(g.terminals), nonterminals=g.nonterminals))
    written = dict(zip(rules.productions, rules.places, strict=False))
    if strangers := [p for p in written if not production_of(g, p.lhs, p.rhs)]:
        return [mismatch(written[p], f"{p} is no production of the grammar") for p in strangers]
    left = [str(p) for p in g.productions if all(p[:2] != other[:2] for other in written)]
    return [mismatch(lines[0], f"the productions lack {'; '.join(left)}")] if left and not job.partial else []


def _start(g: Grammar, line: Line) -> str | None:
    return vocabulary(g).one(line.text.rstrip(".,;").strip("{} "))


def _is_of_augmented(g: Grammar, found: Definition) -> bool:
    top = augmented(g)
    return any(part == "start" and _start(top, line) == top.start != g.start for part, line in found.parts)


@check("definition", find_definitions, "definition with its sets N and T")
def judge(job: Job, found: Definition) -> list[Finding]:
    if _is_of_augmented(job.g, found):
        job = replace(job, g=augmented(job.g))
    g = job.g
    sets = {"nonterminals": g.nonterminals, "terminals": g.lookaheads if g.writes_end else g.terminals}
    findings = _productions(job, found.rules) if found.rules else []
    absent = dict(sets)
    for part, line in found.parts:
        if part != "start":
            members = _members(job, line)
            part = max(sets, key=lambda kind: len(members.intersection(sets[kind]))) if part == "unordered" else part
            findings += _set(job, line, part, members, sets[part])
            absent.pop(part, None)
        elif _start(g, line) != g.start:
            findings.append(mismatch(line, f"the start symbol is {g.start}, not {quoted(line.text)}"))
    if absent and not job.partial:
        findings.append(incomplete(found.place, f"the definition does not give the {' and '.join(absent)}"))
    return findings
