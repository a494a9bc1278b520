"""Judging hand-written nullable, FIRST, FOLLOW and SELECT sets, each on its own."""

from __future__ import annotations

import re
from functools import cached_property, partial

from ...analysis.grammar import Production
from ...analysis.sets import nullable
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.words import find_word
from ...reading.hand import hand_of
from ...reading.leftovers import account_for
from ...reading.registry import LEFT_OPEN, Job, audited, check
from ...reading.tables import SET_KINDS
from ...report.faults import Fault, Kind, Ledger, Words
from ...report.findings import ReadError, note
from ...report.phrases import IF_MEANT, listing, quoted
from .finding import Sets, find_marked, find_sets
from .fixes import Fixer
from .statements import Claim, Statement, Strange, claims_of, evaluate
from .values import EPSILON, Convention, Members, Slip, Subject, feeding, title, value
from .wording import wrong_set

_FIRST_PLUS = re.compile(r"(?i)first\W{0,2}(?<![(\[ ])[+⁺]")


class _Judge:
    def __init__(self, job: Job, found: Sets, kinds: set[str]) -> None:
        self.job, self.found, self.lexicon, self.g = job, found, job.lexicon, job.lexicon.top
        self.ledger = Ledger(job.name)
        for name, kind in found.learnt.items():
            self.ledger.infer(f"{name} stands for {kind.upper()}" if name else f"the sets are {kind.upper()} sets")
        for stray in found.strays:
            self.ledger.unread(stray.place, f"cannot read {quoted(stray.text)}", "a set reads FIRST(A) = {a, b}")
        own = (s for s in found.statements if s.kind in kinds and not self.is_left_open(s))
        self.claims = [claim for statement in own for claim in self.read(statement)]
        self.convention = min(self.conventions(), key=self.count_wrong)
        self.right = [self.right_under(self.convention, claim) for claim in self.claims]

    def is_left_open(self, statement: Statement) -> bool:
        text = statement.result.run.text
        return self.job.partial and text not in self.lexicon.symbols and text in ("", *LEFT_OPEN)

    def read(self, statement: Statement) -> list[Claim]:
        try:
            claims = claims_of(self.lexicon, statement, self.job.partial)
        except ReadError as error:
            self.ledger.strange_symbols += error.words if isinstance(error, Strange) else []
            if error.code == "mismatch":
                self.ledger.strange_rules.add(statement.subject.text)
            kind = Kind.LEFT_OVER if statement.in_sentence else Kind.WRONG if error.code == "mismatch" else Kind.UNREAD
            self.ledger.add(kind, error.place, error.message, *error.reasons)
            return []
        for claim in claims:
            subject = claim.subject
            self.ledger.rules |= {subject[:2]} if isinstance(subject, Production) else set()
            named = {*claim.members, *((subject.lhs, *subject.rhs) if isinstance(subject, Production) else subject)}
            self.ledger.symbols |= named & self.lexicon.symbols.keys()
            self.ledger.strange_symbols += sorted(named - self.lexicon.symbols.keys() - {"", self.g.end})
        return claims

    def conventions(self) -> list[Convention]:
        """Appel's two departures need a sign that they are meant: nullable stands beside the sets, or the setting."""
        plus = any(_FIRST_PLUS.search(run.text) for run in self.found.runs)
        is_apart = "nullable" in self.found.kinds or (self.job.is_audit and self.found.is_called("nullable"))
        is_declared = not self.job.first_epsilon or "no-epsilon" in self.job.options
        epsilons = [False] if is_declared else [True, False] if is_apart or self.never_writes_epsilon() else [True]
        markers = [True, False] if is_apart or is_declared else [True]
        return [
            Convention(epsilon, marker, plus, self.g.start != self.job.g.start)
            for epsilon in epsilons
            for marker in markers
        ]

    def never_writes_epsilon(self) -> bool:
        """For an audit: whether leaving ε out of FIRST is a habit, and not one slip."""
        firsts = [claim for claim in self.claims if claim.kind == "first"]
        vanishing = {claim.subject for claim in firsts if value(self.g, "nullable", claim.subject)}
        is_habit = len(vanishing) > 1 and len(nullable(self.g)) > 1
        return self.job.is_audit and is_habit and not any("" in claim.members for claim in firsts)

    def count_wrong(self, convention: Convention) -> int:
        return sum(claim.members != self.right_under(convention, claim) for claim in self.claims)

    def right_under(self, convention: Convention, claim: Claim) -> Members:
        """A value that names other sets is computed with ε and the end marker, whatever the author's convention."""
        right = convention.right(self.g, *claim[:3])
        return right if claim.literal else right | (claim.members & value(self.g, claim.kind, claim.subject))

    @cached_property
    def last_word(self) -> dict[tuple[str, Subject], Claim]:
        """The last statement about each set. One inside a chain only uses the set."""
        first_of_line = {claim.place.number: claim.statement for claim in reversed(self.claims)}
        leading = (c for c in self.claims if c.statement.is_cell or first_of_line[c.place.number] is c.statement)
        return {claim[:2]: claim for claim in leading}

    def is_working(self, claim: Claim, right: Members) -> bool:
        """A line may give a set as far as it is known yet, if a later one gives it again."""
        statement, last = claim.statement, self.last_word.get(claim[:2], claim)
        is_given_again = not statement.is_cell and last.place.number > claim.place.number
        return claim.members <= right and (statement.is_round or is_given_again)

    def is_aside(self, statement: Statement) -> bool:
        """A sentence on the way to a marked artefact may be supposing something."""
        if self.job.is_audit or not statement.in_sentence:
            return False
        later = (s for s in self.found.statements if not s.in_sentence)
        passage = next(p for p in reversed(self.found.passages) if p.place.number <= statement.subject.number)
        return passage.kind != "item" and next(later, statement).subject.number > passage.last_line

    def words(self, claim: Claim, right: Members) -> Words:
        # A chain gives one value to several sets, which can be mended only if they all need the same.
        can_mend = len(self.needed[id(claim.statement.result)]) == 1 and not claim.statement.is_round
        return wrong_set(self.job, claim, right)._replace(patches=self.fixer.patches(claim, right) if can_mend else ())

    @cached_property
    def needed(self) -> dict[int, set[Members]]:
        needed: dict[int, set[Members]] = {}
        for claim, right in zip(self.claims, self.right, strict=True):
            needed.setdefault(id(claim.statement.result), set()).add(right)
        return needed

    @cached_property
    def fixer(self) -> Fixer:
        return Fixer(self.job, self.claims, hand_of(self.lexicon, self.found.runs))

    def compare(self, claim: Claim, right: Members) -> None:
        if claim.members == right or self.is_working(claim, right):
            return self.ledger.agree(claim[:2] if claim.members == right else None, claim.place)
        # FOLLOW(B) = FOLLOW(A) is often written for one of the inclusions.
        names_a_part = claim.literal is None and claim.kind != "nullable" and claim.members < right
        if names_a_part and (self.job.is_audit or claim.statement.in_sentence):
            self.ledger.add(Kind.LEFT_OVER, claim.place, f"it gives only a part of {claim.name}, which may be working")
            return None
        kind = Kind.LEFT_OVER if self.is_aside(claim.statement) else Kind.LACKS if claim.members < right else Kind.WRONG
        slips = frozenset(Slip(claim.kind, claim.subject, t, t in claim.members) for t in claim.members ^ right)
        words, sources = partial(self.words, claim, right), partial(feeding, self.g)
        self.ledger.faults.append(Fault(kind, claim.place, words, claim[:2], claim.members, right, slips, sources))
        return None

    def account_for_rest(self, statement: Statement, result: Members) -> None:
        """Working must not bring in what the result lacks. It is loose about ε, and may show only a part."""
        for side in statement.sides[:-1] if statement.kind != "nullable" else ():
            try:
                extra = evaluate(self.lexicon, side, statement) - result - EPSILON
            except ReadError as error:
                self.ledger.add(Kind.LEFT_OVER, error.place, f"the working is not checked: {error.message}")
                continue
            if extra and not (extra == {self.g.end} and not self.convention.has_marker):
                message = f"the working gives {listing(sorted(extra))}, which its result does not hold"
                self.ledger.add(Kind.LEFT_OVER, side[0][1].run.place, message)
        if statement.rest and not statement.in_sentence:
            account_for(self.ledger, self.lexicon, statement.rest)

    def judge(self) -> Ledger:
        seen = None
        for claim, right in zip(self.claims, self.right, strict=True):
            self.compare(claim, right)
            if claim.statement is not seen:
                self.account_for_rest(seen := claim.statement, claim.members | right)
        if not self.convention.epsilon_in_first and self.job.first_epsilon:
            self.ledger.infer("FIRST holds no ε", "no-epsilon")
        if not self.convention.has_marker:
            self.ledger.infer("there is no end marker", "no-epsilon")
        return self.ledger

    def missing_rows(self, kind: str) -> list[str]:
        g, given = self.job.g, {claim.subject for claim in self.claims if claim.kind == kind}
        subjects: list[Subject] = [*g.productions] if kind == "select" else [(a,) for a in g.nonterminals]
        return [title(s) for s in subjects if s not in given and not (g.is_augmented and s[0] == g.start)]


def judge(job: Job, found: Sets) -> Ledger:
    kinds = job.name.split("-")
    own = _Judge(job, found, {*kinds, *["nullable"] * ("first" in kinds)})
    ledger, results = own.judge(), [claim for claim in own.claims if not claim.statement.is_round]
    absent = [kind for kind in kinds if all(claim.kind != kind for claim in results)]
    if ledger.of(Kind.UNREAD):
        return ledger
    if job.tokens is not None and all(claim.subject != job.tokens for claim in results):
        ledger.unread(found.place, f"the sets here do not give FIRST({title(job.tokens)})")
    elif absent and (absent == kinds or not job.partial) and not ledger.disagreements:
        ledger.unread(found.place, f"there is no {absent[0].upper()} set here to compare")
    elif not job.partial and job.tokens is None:
        for kind in (kind for kind in kinds if own.missing_rows(kind)):
            message = f"{kind.upper()} is not given for {listing(own.missing_rows(kind))}"
            ledger.add(Kind.MISSING_ROW, found.place, message, IF_MEANT)
    return ledger


for _name in (*SET_KINDS, "first-follow"):
    _what = f"table or list of {_name.upper().replace('-', ' and ')} sets"
    _options = "no-epsilon k=N" if _name.startswith(("first", "follow")) else "no-epsilon"
    check(_name, partial(find_marked, _name.split("-")), _what, _options, takes_input=_name == "first")(judge)


def _doubt(own: _Judge) -> str:
    found, faults = own.found, own.ledger.disagreements
    if all(statement.is_round for statement in found.statements):
        return "it shows rounds of working, and no result"
    is_lettered = sum(bool(re.match(r"\(?[a-dA-D][.)] ", run.text)) for run in found.runs) > 1
    if (
        faults
        and (is_lettered or found.lead.endswith("?"))
        and len({claim[:2] for claim in own.claims}) < len(own.claims)
    ):
        return "it may offer several answers to choose from"
    if faults and found.in_prose and all(find_word(run.source.raw, "condition") for run in found.runs):
        return "it stands in a condition, and may be a rule of the algorithm"
    if faults and find_word(found.lead[-30:], "round") and re.search(r"\d\W*$", found.lead):
        return "it is one round of the working"
    if not faults or any(fault.kind is not Kind.LACKS for fault in faults):
        return ""
    is_blank = sum(not fault.written for fault in faults) > 1
    in_a_round = find_word(f"{found.lead} {found.heading} {found.runs[0].text}", "round", "so-far")
    return "it lacks members, but may be unfinished working" if found.in_prose or is_blank or in_a_round else ""


_CUE = Cue(
    Form(
        "a set after a sign",
        r"(?:=|:|→|->)[\s$`*]*\\?[{\[∅]",
        yes=["A: {a}", "A -> [a]"],
        no=["A → (a)"],
    ),
    Form("a value after a bracket, or a set after a space", r"\)\W{0,4}[=:]| \{", yes=["F(A) = a"], no=["A → (a)"]),
    Form(
        "the name of a set, with something after it",
        r"<<select nullable follow first>>[^\n]{0,12}(?:[(\[=:{]|$)",
        yes=["FIRST(A)", "## Follow sets"],
        no=["the first thing that a parser does"],
    ),
    in_tables=True,
    starts_in_prose=False,
)


@audited("first-follow", find_sets, "list of sets", _CUE)
def audit(job: Job, found: Sets) -> Ledger | None:
    kinds = found.kinds
    name = "first-follow" if kinds >= {"first", "follow"} else next((k for k in SET_KINDS[::-1] if k in kinds), "first")
    own = _Judge(job.as_check(name), found, kinds)
    is_concrete = any(re.search(r"[^\s{}ε∅]", s.result.run.text) and s.result.form != "named" for s in found.statements)
    if not is_concrete or (found.in_prose and not own.claims):
        return None  # a rule of the algorithm, such as FOLLOW(B) = FOLLOW(A)
    ledger = own.judge()
    ledger.doubt = _doubt(own)
    if not own.convention.epsilon_in_first and job.first_epsilon and "nullable" not in kinds:
        advice = "under a check, the flag no-epsilon allows that"
        ledger.notes.append(note(found.place, "inferred", "these FIRST sets leave out ε throughout", advice))
    return ledger
