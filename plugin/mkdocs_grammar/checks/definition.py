"""A hand-written formal definition."""

import re

from ..analysis.grammar import spell
from ..notation.definitions import Definition, find_definitions
from ..notation.members import read_members
from ..notation.rules import Style, read_rules
from ..notation.source import Finding, Line, listing, quoted
from ..notation.symbols import UnknownSymbol, Vocabulary, vocabulary
from .registry import Job, check, mismatch


def _members(v: Vocabulary, line: Line) -> set[str]:
    text = line.text.rstrip(".,;") if line.text.startswith("{") else line.text
    try:
        return set(read_members(v, text))
    except UnknownSymbol:  # a symbol that the grammar lacks is a wrong member like any other
        return set(read_members(Vocabulary([*v.symbols, *re.findall(r"[^\s,{}]+", text)], v.end), text))


@check("definition", find_definitions, "definition with its sets N and T")
def judge(job: Job, found: Definition) -> list[Finding]:
    g, v = job.g, vocabulary(job.g)
    sets = {"nonterminals": g.nonterminals, "terminals": g.lookaheads if g.writes_end else g.terminals}
    findings = []
    given = set()
    for part, line in found.parts:
        if part == "start":
            name = v.one(line.text.rstrip(".,;").strip("{} "))
            findings += (
                [] if name == g.start else [mismatch(line, f"the start symbol is {g.start}, not {quoted(line.text)}")]
            )
        else:
            members = _members(v, line)
            part = max(sets, key=lambda kind: len(members & set(sets[kind]))) if part == "unordered" else part
            whole = part == "nonterminals" and members == set(v.symbols)  # V as the whole vocabulary
            missing = [s for s in sets[part] if s not in members and s != g.end and not job.partial]
            extra = sorted(s or "ε" for s in members - set(sets[part]) if not whole)
            if faults := [f"lack {listing(missing)}"] * bool(missing) + [f"should not hold {listing(extra)}"] * bool(
                extra
            ):
                why = "a nonterminal is a symbol with rules, and every other symbol of a right side is a terminal"
                findings.append(
                    mismatch(line, f"the {part} {', and '.join(faults)}", f"they are {{{listing(sets[part])}}}", why)
                )
        given.add(part)
    if found.rules:
        rules = read_rules(found.rules, Style(list(g.terminals), nonterminals=g.nonterminals))
        written, right = [p[:2] for p in rules.productions], [p[:2] for p in g.productions]
        findings += [
            mismatch(at, f"{a} → {spell(rhs)} is no production of the grammar")
            for (a, rhs), at in zip(written, rules.places, strict=False)
            if (a, rhs) not in right
        ]
        if not job.partial and not findings and (left := [str(p) for p in g.productions if p[:2] not in written]):
            findings.append(mismatch(found.rules[0], f"the productions lack {'; '.join(left)}"))
    if not job.partial and (absent := [part for part in sets if part not in given]):
        findings.append(
            Finding(
                found.place,
                "missing-row",
                f"the definition does not give the {absent[0]}",
                ("add the flag partial if that is meant",),
                "warning",
            )
        )
    return findings
