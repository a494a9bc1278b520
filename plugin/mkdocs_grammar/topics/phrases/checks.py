"""Finding and judging hand-written lists of the phrases of a sentential form."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ...analysis import parse
from ...analysis.grammar import Symbols, spell
from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.arrows import CJK
from ...grammars.lexicon import Lexicon
from ...reading.leftovers import is_prose
from ...reading.registry import Artefact, Job, audited, check
from ...report.faults import Kind, Ledger, best_of
from ...report.findings import unreadable
from ...report.phrases import difference, listing, quoted
from ..parsing import outside
from .algorithms import KINDS, phrases_of
from .views import TITLES, Phrases, reason, strings_of

#: In the order of KINDS.
_NAMES = (
    r"phrases?|frases?|短语|短語",
    r"(?:simple|direct|immediate) phrases?|frases? simples?|(?:直接|简单|簡單)(?:\(..\))?短[语語](?:\(..(?:短语)?\))?",
    r"<<handle>>",
    r"prime phrases?|frases? primas?|素短[语語]",
    r"left-?most prime phrase|最左素短[语語]",
    r"viable prefix(?:es)?|prefijos? viables?|活前缀|可行前缀",
)
_LABEL = Form(
    "the name of a kind of phrase before its members",
    rf"(?:{'|'.join(f'({own})' for own in _NAMES)})\s*(?:(?:[是为有]|is\b|are\b)\s*:?|[:=]|$)\s*",
    yes=["Simple phrases: a", "句柄为 a", "the handle is a", "最左素短语:a", "Phrases"],
    no=["a phrase of", "句柄和短语的"],
)
_CUE = Cue(
    Form(
        "a word for a phrase",
        r"phrase|frase|handle|短[语語]|句柄|活前缀|viable",
        yes=["Handle"],
        no=["a tree"],
        any_case=True,
    )
)
_NAMES_A_FORM = Form(
    "a word for a sentential form",
    r"(?i)句型|句子|sentential form|sentence|forma senten|\bform\b|string",
    yes=["句型"],
    no=["formal"],
)
_REMARK = re.compile(rf"\s*[(:]?\s*(?:{CJK}|\b[a-z]{{2,}} [a-zA-Z<]+\b(?<=\w\w\w\w)).*|\s*[。;]$|\s+\([a-z]{{2,}} .*")
_MOST_TREES, _LONGEST_LIST, _BLOCKS_TO_THE_FORM = 20, 600, 8
_BLOCKS_TO_THE_NEXT_LIST = 2
#: For a cut at a mere space, in the terms of _price.
_PRICE_OF_AN_ODD_CUT = 1.5
_WHAT = "list of phrases"


@dataclass(eq=False)
class Lists(Artefact):
    #: For each kind, its label and the runs that hold its members.
    lists: dict[str, tuple[Run, list[Run]]]


def _without_remark(lexicon: Lexicon, run: Run) -> Run:
    remark = (
        _REMARK.search(run.text)
        if is_prose(lexicon, re.sub(r"[\d₀-₉]", "", run.text)) or run.text[-1:] == "。"
        else None
    )
    own = run.cut(0, remark.start()) if remark else run
    return own.cut(0, -1) if own.text[-1:] in tuple(".;,") and own.text[-1] not in lexicon.symbols else own


def _says_none(text: str) -> bool:
    return is_word(text, "none") or text == "没有"


def _has_symbols(lexicon: Lexicon, run: Run) -> bool:
    return bool(lexicon.scan(run.text.lstrip("{"), 0, 1)) or _says_none(run.text)


def _kind_of(label: re.Match[str]) -> str:
    return next(kind for kind, name in zip(KINDS, label.groups(), strict=True) if name)


def _labelled(run: Run) -> Iterator[tuple[str, Run, Run]]:
    labels = list(_LABEL.all(run.text))
    for label, stop in zip(labels, [*(own.start() for own in labels[1:]), len(run.text)], strict=False):
        yield _kind_of(label), run.cut(*label.span()), run.cut(label.end(), stop)


def _statements(lexicon: Lexicon, passages: Sequence[Passage]) -> Iterator[tuple[Passage, str, Run, Run]]:
    """The members of a label that stands alone follow it, one on each line or in the next cell."""
    waiting: tuple[str, Run] | None = None
    for passage in passages:
        grids = [
            grid.transposed if sum(bool(_LABEL.at(cell.text)) for cell in grid.header) > 1 else grid
            for grid in passage.grids
        ]
        for run in passage.lines or [
            line for grid in grids for row in grid.rows for cell in row for line in cell.lines
        ]:
            own = [(kind, label, _without_remark(lexicon, value), value) for kind, label, value in _labelled(run)]
            for kind, label, members, _ in own:
                yield from [(passage, kind, label, members)] * _has_symbols(lexicon, members)
            members = _without_remark(lexicon, run)
            if own:
                waiting = None if own[-1][3].text else own[-1][:2]
            elif waiting and _has_symbols(lexicon, members) and not re.search("→|⇒|->|=>", members.text):
                yield passage, *waiting, members
                remark = run.text[len(members.text) :].strip(" ()")
                named = (_LABEL.at(name.strip()) for name in re.split(r"[,;/]|\band\b", remark))
                yield from ((passage, _kind_of(name), waiting[1], members) for name in named if name)
            else:
                waiting = None


def find_lists(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Lists]:
    found: Lists | None = None
    position = {id(passage): k for k, passage in enumerate(passages)}
    for passage, kind, label, members in _statements(lexicon, passages):
        is_far = found and position[id(passage)] - position[id(found.passages[-1])] > _BLOCKS_TO_THE_NEXT_LIST
        is_given_again = found and kind in found.lists and found.lists[kind][0] is not label
        if found and (is_far or is_given_again):
            yield found
            found = None
        found = found or Lists(label.source, [], [], {})
        found.passages += [passage] * (passage not in found.passages)
        found.runs += [label, members]
        found.lists.setdefault(kind, (label, []))[1].append(members)
    if found:
        yield found


def _string(lexicon: Lexicon, text: str) -> Symbols | None:
    """A symbol may have a number that tells its occurrences apart."""
    found = lexicon.split(text)
    return lexicon.split(re.sub(r"(?<=\S)_?\{?[\d₀-₉]+\}?", " ", text).strip()) if found is None else found


def _price(
    text: str, string: Symbols | None, words: int, right: Collection[Symbols], earlier: Sequence[Symbols | None]
) -> float:
    """How unlikely it is that the author meant this as one member: the least for a right one that is new."""
    if string is None:
        return 3 * words + 2
    if string in right:
        return 0.2 if string in earlier else 0.01
    return 2 + text.count(",") / 4


def _members(lexicon: Lexicon, run: Run, right: Collection[Symbols]) -> list[tuple[str, Symbols | None]]:
    """Commas and spaces may also stand within a phrase, so the cuts that give right ones are preferred."""
    is_braced = run.text[:1] + run.text[-1:] == "{}" and "{" not in lexicon.symbols
    text = (run.cut(1, -1) if is_braced else run).text
    if len(text) > _LONGEST_LIST:
        raise unreadable(
            run.place, f"this list has more than {_LONGEST_LIST} characters", "put each member on its own line"
        )
    if not text or (lexicon.one(text) is None and _says_none(text)):
        return []
    gaps = [(0, 0), *(own.span() for own in re.finditer(r"\s*[,;]\s*|\s+(?:and\s+)?", text)), (len(text), len(text))]
    best: list[tuple[float, list[tuple[str, Symbols | None]]]] = [(0, [])]
    for k, (stop, _) in enumerate(gaps[1:], 1):
        ways = []
        for j, (cost, found) in enumerate(best):
            piece = text[gaps[j][1] : stop]
            own, is_after_a_space = _string(lexicon, piece) if piece else None, j and text[slice(*gaps[j])].isspace()
            price = _price(piece, own, k - j, right, [other for _, other in found])
            is_an_odd_cut = is_after_a_space and (own not in right or re.search("[,;]", text))
            ways.append((cost + price + _PRICE_OF_AN_ODD_CUT * bool(is_an_odd_cut), [*found, (piece, own)]))
        best.append(min(ways, key=lambda way: way[0]))
    return best[-1][1]


def _under(job: Job, found: Lists, symbols: Symbols, phrases: Phrases) -> Ledger:
    ledger = Ledger(job.name, symbols=set(symbols))
    for kind, (label, runs) in found.lists.items():
        right, title = strings_of(symbols, phrases[kind]), words(TITLES[kind]).lower()
        said = [(run, *member) for run in runs for member in _members(job.lexicon, run, right)]
        for run, text, _ in (own for own in said if own[2] is None):
            ledger.strange_symbols += job.lexicon.strangers(text)
            ledger.unread(run.place, f"cannot read {quoted(text)} as a string of symbols")
        written = {own: run for run, _, own in said if own is not None}
        is_read = all(own is not None for _, _, own in said)
        lacking = [
            own for own in right if own not in written and (own or kind == "handle") and is_read and not job.partial
        ]
        extra = [own for own in written if own not in right]
        if lacking or extra:
            why = [
                f"{spell(own)}: {words(reason(job.g, symbols, phrases, kind, own))}" for own in (*lacking, *extra)[:4]
            ]
            should = f"should be {listing(map(spell, right)) or 'none'}"
            is_one = kind in ("handle", "leftmost-prime")
            fault = (
                should if is_one else difference(listing(map(spell, lacking)), listing(map(spell, extra)), plural=True)
            )
            place = written[extra[0]].place if extra else runs[0].place
            ledger.add(
                Kind.WRONG if extra else Kind.LACKS,
                place,
                f"the {title} of {spell(symbols)} {fault}",
                *why,
                label=should,
            )
        elif is_read:
            ledger.agree(kind, label.place)
    return ledger


def _forms_in(lexicon: Lexicon, text: str) -> Iterator[Symbols]:
    """The longest first. A derivation names its form last."""
    symbolic = re.sub(r"[^\W\d_]{2,}", lambda word: word[0] if lexicon.split(word[0]) else ":", re.sub(CJK, ":", text))
    pieces = re.split(r"[⇒:。?]|=>", symbolic)
    trimmed = {own for piece in pieces for own in (piece.strip(), piece.strip(' ,.;"')) if own}
    strings = (_string(lexicon, own) for own in sorted(trimmed, key=lambda own: (-len(own), own)))
    yield from (
        own
        for own in strings
        if own and len(own) > 1 and all(s != lexicon.top.start or s in lexicon.g.rules for s in own)
    )


def _form_of(job: Job, found: Lists) -> Symbols | None:
    """The nearest that the text names before the lists, or else the longest of the phrases."""
    passage: Passage | None = found.passages[0]
    texts = []
    for _ in range(_BLOCKS_TO_THE_FORM):
        if passage:
            texts += [run.text for run in passage.runs[::-1] if run.number <= found.place.number]
            passage = passage.previous
    named = (
        own
        for text, after in zip(texts, ["", *texts], strict=False)
        if (word := _NAMES_A_FORM.find(text))
        for own in _forms_in(job.lexicon, text[word.start() :] + after * text.endswith(":"))
    )
    listed = (
        own for run in found.lists.get("phrases", (None, []))[1] for _, own in _members(job.lexicon, run, ()) if own
    )
    for own in islice(named, 1):
        if parse.accepts(job.g, own):
            return own
    return next((own for own in sorted(listed, key=len, reverse=True)[:1] if parse.accepts(job.g, own)), None)


@check("phrases", find_lists, _WHAT, takes_input=True)
def judge(job: Job, found: Lists) -> Ledger:
    """The phrases of any one tree are right, and so are those of all trees together."""
    if (symbols := _form_of(job, found) if job.tokens is None else job.tokens) is None:
        raise unreadable(
            found.place,
            "the text does not say of which sentential form these are the phrases",
            "give it in the directive: check phrases: FORM",
        )
    if not parse.accepts(job.g, symbols):
        raise outside(job.g, symbols)
    each = [phrases_of(job.g, tree) for tree in islice(parse.trees(job.g, symbols), _MOST_TREES)]
    together = [{kind: [own for phrases in each for own in phrases[kind]] for kind in KINDS}] * (len(each) > 1)
    return best_of(_under(job, found, job.g.sentence(symbols), phrases) for phrases in (*each, *together))


@audited("phrases", find_lists, _WHAT, _CUE, is_unmistakable=True)
def audit(job: Job, found: Lists) -> Ledger | None:
    """A handle alone is mentioned in many sentences, so it counts only if its own line says of what."""
    is_a_list = len(found.runs) > 2 or _NAMES_A_FORM.find(found.runs[0].source.text)
    has_words = any(
        is_prose(job.lexicon, re.sub(r"[\d₀-₉]|\band\b", "", run.text))
        for _, runs in found.lists.values()
        for run in runs
    )
    return judge(job, found) if is_a_list and not (has_words and len(found.lists) == 1) else None
