"""Hand-written derivations and reductions, judged step by step."""

from collections.abc import Iterator
from itertools import islice, pairwise

from ..analysis import parse
from ..analysis.grammar import Grammar, Production, Symbols, augmented, fresh, spell
from ..analysis.trees import Step
from ..notation.actions import rules_in
from ..notation.derivations import Derivation, Form, find_derivations
from ..notation.source import Finding, finding_of, listing, quoted, unreadable
from ..notation.symbols import UnknownSymbol, production_of, vocabulary
from .registry import Job, check, mismatch


def _places(g: Grammar, form: Symbols, order: str) -> list[int]:
    places = [k for k, s in enumerate(form) if s in g.rules]
    return places[:1] if order == "leftmost" else places[-1:] if order == "rightmost" else places


def _steps(g: Grammar, old: Symbols, new: Symbols, order: str) -> Iterator[Step]:
    for k in _places(g, old, order):
        for p in g.rules[old[k]]:
            if len(p.rhs) == len(new) - len(old) + 1 and old[:k] + p.rhs + old[k + 1 :] == new:
                yield Step(old, k, p)


def derives(g: Grammar, old: Symbols, new: Symbols, order: str) -> bool:
    """Whether `old` ⇒* `new`. In a leftmost derivation nothing is expanded right of a nonterminal that stays."""
    top = fresh("start", vocabulary(g).symbols)
    wider = Grammar(
        [Production(top, (top + "_",)), Production(top + "_", old), *(Production(*p[:2]) for p in g.productions)],
        end=fresh("end", vocabulary(g).symbols),
        limits=g.limits,
    )
    for tree in islice(parse.trees(wider, new), 200):
        kinds = "".join(
            "x" if n.production else "n" for n in tree.preorder(order == "rightmost") if n.symbol in wider.rules
        )
        if order not in ("leftmost", "rightmost") or "nx" not in kinds:
            return True
    return False


def _illegal(g: Grammar, before: Form, form: Form, order: str, backwards: bool) -> Finding:
    old, new = before.symbols or (), form.symbols or ()
    place = (before if backwards else form).place
    arrow = f"{spell(old)} ⇒{'*' * form.many} {spell(new)}"
    places = _places(g, old, order)
    possible = [spell(old[:k] + p.rhs + old[k + 1 :]) for k in places for p in g.rules[old[k]]]
    options = (
        f"from {spell(old)}, one step gives {listing(possible, 8).replace(', ', '  or  ') if ',' not in g.bit else '  or  '.join(possible[:8])}"
        if possible
        else f"{spell(old)} has no nonterminal left"
    )
    named = (rules_in(g, vocabulary(g), (before if backwards else form).remark) or ([], ""))[0]
    if invented := [rule for rule in named if not production_of(g, *rule)]:
        return mismatch(
            place, f"the step {arrow} uses {invented[0][0]} → {spell(invented[0][1])}, which is no production", options
        )
    if other := next(_steps(g, old, new, "derivation"), None):
        side = "left" if other.position < places[0] else "right"
        wanted = (
            "the handle is further to the left"
            if backwards
            else f"a {order} derivation expands {old[places[0]]} (symbol {places[0] + 1}) first"
        )
        return mismatch(
            place,
            f"{arrow} is not {order}: it expands the {old[other.position]} further {side}",
            wanted,
            "" if backwards else options,
        )
    if not form.many and old != new and derives(g, old, new, "derivation"):
        return mismatch(place, f"{arrow} takes more than one step", options, "write ⇒* for several steps")
    if form.many and order != "derivation" and derives(g, old, new, "derivation"):
        return mismatch(place, f"{arrow} has no {order} derivation")
    return mismatch(place, f"no production makes the step {arrow}", options)


def _remark(g: Grammar, form: Form, steps: list[Step]) -> Finding | None:
    """A remark may be about the step into its form or the step out of it."""
    v = vocabulary(g)
    named = (rules_in(g, v, form.remark) or ([], ""))[0]
    used = [step.production for step in steps]
    if len(named) == 1 and used and not any(p[:2] == named[0] for p in used):
        return mismatch(form.place, f"the step here uses {used[0]}, not {named[0][0]} → {spell(named[0][1])}")
    handle = v.attempt(form.handle) if form.handle else None
    if handle is not None and used and not any(p.rhs == handle for p in used):
        return mismatch(form.place, f"the handle of {form.text} is {spell(used[0].rhs)}, not {spell(handle)}")
    return None


@check("derivation leftmost rightmost reductions", find_derivations, "derivation", "tree=N", takes_input=True)
def judge(job: Job, found: Derivation) -> list[Finding]:
    g = augmented(job.g)
    order = "rightmost" if job.name == "reductions" else job.name
    forms = [
        form._replace(symbols=form.symbols[:-1])
        if form.symbols and form.symbols[-1] == g.end and not g.writes_end
        else form
        for form in found.forms
    ]
    starts = ((job.g.start,), (g.start,), *[g.productions[0].rhs] * job.g.is_augmented)
    backwards = job.name == "reductions" and forms[0].symbols not in starts
    if job.partial:
        kept = [k for k, form in enumerate(forms) if form.text.strip("….⋮ ?")]
        forms = [forms[k]._replace(many=forms[k].many or k - 1 not in kept) for k in kept]
    if backwards:
        forms = [
            form._replace(many=later.many) for form, later in zip(forms[::-1], [forms[0], *forms[:0:-1]], strict=True)
        ]
    taken: list[list[Step]] = []
    faults = []
    for before, form in pairwise(forms):
        old, new = before.symbols, form.symbols
        taken.append(list(_steps(g, old, new, order)) if old is not None and new is not None else [])
        if old is None or new is None:
            faults.append(_unreadable(g, before if old is None else form))
        elif not taken[-1] and not (form.many and derives(g, old, new, order)):
            faults.append(_illegal(g, before, form, order, backwards))
    if faults:
        return [faults[-1] if backwards else faults[0]]
    if len(forms) < 2:
        raise unreadable(found.place, "the derivation has no step to check")
    first, last = forms[0], forms[-1]
    if first.symbols not in starts and not job.partial:
        return [
            mismatch(
                first.place,
                f"the {'reductions end' if backwards else 'derivation starts'} in {first.text}, not in the start symbol {job.g.start}",
                "add the flag partial if that is meant",
            )
        ]
    if job.tokens is not None:
        end, wanted = (
            last.symbols or (),
            job.g.sentence(job.tokens) if last.symbols and last.symbols[-1] == g.end else job.tokens,
        )
        if end != wanted and not (job.partial and derives(g, end, wanted, "derivation")):
            return [
                mismatch(
                    last.place,
                    f"the {'reductions start from' if backwards else 'derivation ends in'} {spell(end)}, not {spell(wanted)}",
                )
            ]
    for k, form in enumerate(forms):
        near = [*taken[k - 1 : k][: k > 0], *taken[k : k + 1]]
        if all(near) and (
            finding := _remark(
                g,
                form,
                [step for steps in near for step in steps] if not backwards else near[0] + near[-1] * (not form.handle),
            )
        ):
            return [finding]
    return []


def _unreadable(g: Grammar, form: Form) -> Finding:
    try:
        vocabulary(g).split(form.text)
        reason = "a form is a string of the grammar's symbols, or ε"
    except UnknownSymbol as error:
        reason = error.message
    return finding_of(unreadable(form.place, f"cannot read the form {quoted(form.text)}", reason), form.place)
