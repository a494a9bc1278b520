"""Hand-written derivations and reductions, judged step by step."""

from collections.abc import Iterator
from itertools import islice, pairwise

from ..analysis import parse
from ..analysis.grammar import Grammar, Production, Symbols, augmented, fresh, spell
from ..notation.actions import Rule, rules_in
from ..notation.derivations import Derivation, Form, find_derivations
from ..notation.source import Finding, quoted, unreadable
from ..notation.symbols import UnknownSymbol, production_of, vocabulary
from .registry import IF_MEANT, Job, check, mismatch

_MOST_TREES = 200


def _places(g: Grammar, form: Symbols, order: str) -> list[int]:
    """Where a step of this order may expand."""
    places = [k for k, s in enumerate(form) if s in g.rules]
    return {"leftmost": places[:1], "rightmost": places[-1:]}.get(order, places)


def _steps(g: Grammar, old: Symbols, new: Symbols, order: str) -> Iterator[tuple[int, Production]]:
    for k in _places(g, old, order):
        for p in g.rules[old[k]]:
            if len(p.rhs) == len(new) - len(old) + 1 and old[:k] + p.rhs + old[k + 1 :] == new:
                yield k, p


def derives(g: Grammar, old: Symbols, new: Symbols, order: str = "derivation") -> bool:
    """Whether `old` ⇒* `new`. In a leftmost derivation nothing is expanded right of a nonterminal that stays."""
    top, inner, end = (fresh(name, vocabulary(g).symbols) for name in ("top", "inner", "end"))
    rules = [(top, (inner,)), (inner, old), *(p[:2] for p in g.productions)]
    wider = Grammar((Production(*rule) for rule in rules), end=end, limits=g.limits)
    trees = islice(parse.trees(wider, new), _MOST_TREES)
    return any(order == "derivation" or tree.expands_in_order(wider.rules, order == "rightmost") for tree in trees)


class _Judge:
    """Holds the forms from the start symbol on, so reductions are turned round."""

    def __init__(self, job: Job, found: Derivation) -> None:
        self.job = job
        self.g = g = augmented(job.g)
        self.order = "rightmost" if job.name == "reductions" else job.name
        self.starts = [(job.g.start,), (g.start,), g.productions[0].rhs]
        forms = [self._without_marker(form) for form in found.forms]
        if job.partial:  # a row of dots stands for several steps
            kept = [k for k, form in enumerate(forms) if form.text.strip("….⋮ ?")]
            forms = [forms[k]._replace(many=forms[k].many or k - 1 not in kept) for k in kept]
        if len(forms) < 2:
            raise unreadable(found.place, "the derivation has no step to check")
        self.backwards = job.name == "reductions" and forms[0].symbols not in self.starts
        if self.backwards:
            arrows = [False, *(form.many for form in forms[:0:-1])]
            forms = [form._replace(many=many) for form, many in zip(forms[::-1], arrows, strict=True)]
        self.forms = forms

    def _without_marker(self, form: Form) -> Form:
        added = form.symbols and form.symbols[-1] == self.g.end and not self.g.writes_end
        return form._replace(symbols=form.symbols[:-1]) if form.symbols and added else form

    def _named(self, form: Form) -> list[Rule]:
        return (rules_in(self.g, vocabulary(self.g), form.remark) or ([], ""))[0]

    def _unreadable(self, form: Form) -> Finding:
        reason = "a form is a string of the grammar's symbols, or ε"
        try:
            vocabulary(self.g).split(form.text)
        except UnknownSymbol as error:
            reason = error.message
        return Finding(form.place, "unreadable", f"cannot read the form {quoted(form.text)}", (reason,))

    def step(self, before: Form, after: Form) -> Finding | None:
        g, order, old, new = self.g, self.order, before.symbols, after.symbols
        if old is None or new is None:
            return self._unreadable(before if old is None else after)
        if any(_steps(g, old, new, order)) or (after.many and derives(g, old, new, order)):
            return None
        written = before if self.backwards else after
        step = f"{spell(old)} ⇒{'*' if after.many else ''} {spell(new)}"
        places = _places(g, old, order)
        results = [spell(old[:k] + p.rhs + old[k + 1 :]) for k in places[:8] for p in g.rules[old[k]]]
        options = f"from {spell(old)}, one step gives {'  or  '.join(results[:8]) or 'nothing'}"
        for lhs, rhs in self._named(written):
            if not production_of(g, lhs, rhs):
                message = f"the step {step} uses {lhs} → {spell(rhs)}, which is no production"
                return mismatch(written.place, message, options)
        for k, p in _steps(g, old, new, "derivation"):
            message = f"{step} is not {order}: it expands the {p.lhs} further {'left' if k < places[0] else 'right'}"
            if self.backwards:
                return mismatch(written.place, message, "the handle is further to the left")
            wanted = f"a {order} derivation expands {old[places[0]]} (symbol {places[0] + 1}) first"
            return mismatch(written.place, message, wanted, options)
        if old == new or not derives(g, old, new):
            return mismatch(written.place, f"no production makes the step {step}", options)
        if after.many:
            return mismatch(written.place, f"{step} has no {order} derivation")
        return mismatch(written.place, f"{step} takes more than one step", options, "write ⇒* for several steps")

    def ends(self) -> Finding | None:
        job, first, last = self.job, self.forms[0], self.forms[-1]
        opens, closes = (
            ("the reductions end in", "the reductions start from")
            if self.backwards
            else ("the derivation starts in", "the derivation ends in")
        )
        if first.symbols not in self.starts and not job.partial:
            return mismatch(first.place, f"{opens} {first.text}, not in the start symbol {job.g.start}", IF_MEANT)
        if job.tokens is None:
            return None
        end = last.symbols or ()
        wanted = job.g.sentence(job.tokens) if end[-1:] == (self.g.end,) else job.tokens
        if end == wanted or (job.partial and derives(self.g, end, wanted)):
            return None
        return mismatch(last.place, f"{closes} {spell(end)}, not {spell(wanted)}")

    def remarks(self) -> list[Finding]:
        """Remarks are about the step into each form, or else all about the step out of it."""
        pairs = pairwise(form.symbols or () for form in self.forms)
        taken = [[p for _, p in _steps(self.g, old, new, self.order)] for old, new in pairs]
        says = [bool(self._named(form)) or form.number is not None or bool(form.handle) for form in self.forms]
        shifts = (
            [[*taken, []]] if says[0] and not says[-1] else [[[], *taken]] if says[-1] else [[[], *taken], [*taken, []]]
        )
        readings = [(steps, offset) for offset in self.job.offsets for steps in shifts]
        return min((list(self._remarks(*reading)) for reading in readings), key=len)

    def _remarks(self, steps: list[list[Production]], offset: int) -> Iterator[Finding]:
        for form, used in zip(self.forms, steps, strict=True):
            named, handle = self._named(form), vocabulary(self.g).attempt(form.handle) if form.handle else None
            if not used:
                continue  # several steps at once, or an end
            if len(named) == 1 and all(p[:2] != named[0] for p in used):
                yield mismatch(form.place, f"the step here uses {used[0]}, not {named[0][0]} → {spell(named[0][1])}")
            elif form.number is not None and all(p.number + offset != form.number for p in used):
                right = f"rule {used[0].number + offset}, {used[0]}"
                yield mismatch(form.place, f"the step here uses {right}, not rule {form.number}")
            elif handle is not None and all(p.rhs != handle for p in used):
                yield mismatch(form.place, f"the handle of {form.text} is {spell(used[0].rhs)}, not {spell(handle)}")


@check("derivation leftmost rightmost reductions", find_derivations, "derivation", "tree=N", takes_input=True)
def judge(job: Job, found: Derivation) -> list[Finding]:
    """Only the first fault, in the order of writing."""
    j = _Judge(job, found)
    pairs = list(pairwise(j.forms))
    steps = (j.step(*pair) for pair in (reversed(pairs) if j.backwards else pairs))
    finding = next(filter(None, steps), None) or j.ends() or next(iter(j.remarks()), None)
    return [finding] if finding else []
