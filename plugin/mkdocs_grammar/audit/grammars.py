"""Which runs of rules on a page are grammars, how each can be read, and how far that can be trusted."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from ..analysis.errors import GrammarError
from ..analysis.grammar import END_MARKERS, Grammar, Production
from ..analysis.limits import Limits
from ..analysis.problems import unproductive, unreachable
from ..document.caches import page_cache
from ..document.chunks import Chunk
from ..document.inline import Stars
from ..document.words import find_word
from ..grammars.alternatives import PERHAPS_EMPTY, lone_words
from ..grammars.arrows import ARROW
from ..grammars.lexicon import Lexicon, Spellings, lexicon_of
from ..grammars.listings import Listing, find_listings, left_sides
from ..grammars.rules import Rules, Style, rules_of
from ..grammars.schemas import is_schematic
from ..grammars.splitting import USUAL, is_short
from ..pages.blocks import Block
from ..pages.declarations import Current
from ..pages.settings import Settings
from ..pages.typeset import lost_rules, whole_listings
from ..pages.warnings import similar_names
from ..reading.productions import whole_rule
from ..report.findings import Finding
from ..report.places import Line
from ..topics.derivations.relation import derives
from ..topics.items.dotted import read_items
from ..topics.rewrites.checks import read_listing

#: How many grammars back a listing may quote or rewrite.
RECENT = 4
_LONGEST_TERMINAL = 24
_MOST_STEPS_TRIED = 40
#: With more other lines than this for each rule, a fence only quotes them.
_STRAYS_FOR_A_RULE = 3
#: One rule in a line, with no quotes or comment that could hide a bar.
_PLAIN_RULE = re.compile(r"(?:\(?\d+[.)] *)?([\w']+) *(?:→|->)([\w'|+*() ]*)")
_ONLY_LETTERS = re.compile(r"(?:[A-Za-z+*]'* *)+")
_CAPITAL = re.compile(r"[A-Z]\d?'*")


class Reading(NamedTuple):
    lexicon: Lexicon
    #: What was inferred to read it so.
    inferred: tuple[str, ...] = ()
    #: The directives that say the same.
    declarations: tuple[str, ...] = ()

    @property
    def g(self) -> Grammar:
        return self.lexicon.g


@dataclass(eq=False)
class Known:
    """A grammar of the page."""

    place: Line
    #: Its first chunk.
    chunk: Chunk
    #: None if it cannot be read.
    reading: Reading | None
    #: Why its reading may be wrong.
    doubt: str = ""
    listing: Listing | None = None
    #: Whether it is only mentioned or partly quoted. Then it may own artefacts, but is no rival to the grammar before.
    is_weak: bool = False
    #: Whether it is some rules of an earlier grammar. It owns no artefact, but a rewrite may be of these rules alone.
    is_excerpt: bool = False
    #: The grammar that it rewrites or repeats.
    original: Known | None = None
    warnings: Sequence[Finding] = ()
    #: Words that are one symbol only by a guess.
    guessed: Sequence[str] = field(default_factory=tuple)

    @property
    def root(self) -> Known:
        known = self
        while known.original:
            known = known.original
        return known


def _root(productions: Sequence[Production]) -> str | None:
    """Where the first rule does not reach the others, but one nonterminal that is on no right side reaches them all."""
    used = {s for p in productions for s in p.rhs}
    tops = {p.lhs for p in productions} - used
    if len(tops) != 1 or productions[0].lhs in tops or not unreachable(Grammar(productions)):
        return None
    root = tops.pop()
    return None if unreachable(Grammar(productions, root)) else root


@page_cache(64)
def _grammar(productions: tuple[Production, ...], start: str | None, end: str, limits: Limits) -> Grammar:
    """Notes repeat their grammars, and copies share what has been computed."""
    return Grammar(productions, start, end, (), limits)


def reading_of(rules: Rules, settings: Settings, style: Style, *inferred: str, start: str | None = None) -> Reading:
    last = rules.productions[0].rhs[-1:]
    end = last[0] if last and last[0] in END_MARKERS and last[0] != "#" else settings.end_marker
    g = _grammar(tuple(rules.productions), start, end, settings.limits)
    declarations = [
        *[f"token {' '.join(style.tokens)}"] * bool(style.tokens),
        *[f"symbols {style.symbols}"] * bool(style.symbols),
        *["ebnf"] * style.ebnf,
        *(f"alias ε: {word}" for word, _ in style.aliases),
        *[f"start {start}"] * bool(start),
    ]
    return Reading(lexicon_of(g, Spellings(rules.aliases)), inferred, tuple(declarations))


def _ends_recursion(word: str, productions: Sequence[Production]) -> bool:
    """Whether a word stands where ε does after left recursion is removed, or is used as often as ε is."""
    owners = [p.lhs for p in productions if p.rhs == (word,)]
    is_no_letter_in_turn = word == "e" and all("d" not in p.rhs for p in productions) and "E" not in owners
    return (
        len(owners) > 1 or is_no_letter_in_turn or (owners[0].endswith("'") and not word.isalpha()) or word in "∅Φφ空"
    )


def _styles(known: Known, g: Grammar) -> Iterator[tuple[Style, str]]:
    texts = " ".join(run.text for run in known.listing.rules) if known.listing else ""
    yield from ((Style(aliases=((word, ""),)), f"{word} stands for ε") for word in lone_words(g.productions))
    for word, _ in known.reading.lexicon.given.aliases if known.reading else ():
        if word == "^" or PERHAPS_EMPTY.fullmatch(word):
            yield Style([word]), f"{word} is a terminal"
    words = [t for t in g.terminals if len(t) > 1 and t.isalnum()]
    if words and all(len(a.rstrip("'")) == 1 for a in g.rules):
        yield Style(symbols="letters"), "each letter is a symbol"
        yield from (
            (Style([w for w in words if w != word], "letters"), f"{word} is several symbols") for word in words[:3]
        )
    for run in dict.fromkeys(re.findall(r"(?<![a-z])[a-z]{2,}(?![a-z])", texts)):
        if (
            run not in g.bit
            and run not in g.rules
            and set(run) <= g.bit.keys()
            and texts.count(run) >= min(map(texts.count, run))
        ):
            yield Style([run]), f"{run} is one symbol"
    if re.search(r"[(\[{][^()\[\]{}]*\|[^()\[\]{}]*[)\]}]|[)\w][*?](?:\s|$)|\{[^{}]+\}", texts):
        yield Style(ebnf=True), "the rules are in EBNF"


def rival_readings(known: Known, settings: Settings) -> Iterator[Reading]:
    """Other honest readings of the same rules, among which the artefacts choose."""
    if not (known.listing and known.reading) or known.original:
        return
    listing, g = known.listing, known.reading.g
    trials = [(listing, style, clause) for style, clause in _styles(known, g)]
    if "*" in g.bit:
        emphasised = find_listings([passage.chunk.read(Stars.EMPHASIS) for passage in listing.passages])
        same = (other for other in emphasised if other.place.number == listing.place.number)
        trials[:0] = [(other, Style(), "a pair of asterisks is emphasis") for other in same]
    if (root := _root(g.productions)) and root != g.start:
        yield reading_of(rules_of(listing.runs), settings, Style(), f"the start symbol is {root}", start=root)
    for own, style, clause in trials:
        try:
            rules = rules_of(own.runs, style)
        except GrammarError:
            continue
        if rules.productions and [p[:2] for p in rules.productions] != [p[:2] for p in g.productions]:
            yield reading_of(rules, settings, style, clause)


def _narrows_to_a_sentence(listing: Listing) -> bool:
    """Arrows under one another are the steps of a derivation if each keeps the terminals that the last began with,
    and only the last has no nonterminal."""
    sides = ["".join(re.split(ARROW, run.text)[-1].split()) for run in listing.rules]
    are_continued = len(sides) > 2 and all(re.match(ARROW, run.text) for run in listing.rules[1:])
    heads = [re.match("[^A-Z|]*(?=[A-Z])", side) for side in sides]
    keep_their_start = all(head and after.startswith(head[0]) for head, after in zip(heads, sides[1:], strict=False))
    return are_continued and keep_their_start and heads[-1] is None and len(sides[-1]) > 1


def _has_dots_of_items(listing: Listing) -> bool:
    """One full stop in each alternative, and not only at its end."""
    sides = [side.strip() for run in listing.rules for side in re.split(ARROW, run.text)[-1].split("|")]
    return (
        all(side.count(".") == 1 for side in sides)
        and any(side[-1] != "." for side in sides)
        and (len(sides) > 1 or sides[0][0] == ".")
    )


def _is_derivation_or_items(listing: Listing, lexicon: Lexicon) -> bool:
    texts = [run.text for run in listing.rules]
    if "." not in lexicon.symbols and all("." in text for text in texts):
        items = [item for run in listing.rules for item in read_items(lexicon, run)]
        return any(item.before is not None and not item.is_doubtful for item in items)
    if any("|" in text or " / " in text for text in texts):
        return False
    if any(
        len(re.findall(ARROW, text)) > 1
        and not re.search(r"[,;]|\s\s|(?:^|\s)\S+\s*→.*\s[A-Z]'?\s*→.*\s[A-Z]'?\s*→ ?$", text)
        for text in texts
    ):
        return True
    sides = [re.split(ARROW, text, maxsplit=1) for text in texts[:_MOST_STEPS_TRIED]]
    forms = [lexicon.split(side[-1].strip()) for side in sides]
    from_the_start = all(
        len(side) > 1 and side[0].strip().rpartition(" ")[2] in ("", lexicon.g.start) for side in sides
    )
    if not from_the_start or None in forms:
        return False
    steps = [derives(lexicon.top, old or (), new or ()) for old, new in pairwise([(lexicon.g.start,), *forms])]
    return 3 * sum(steps) >= 2 * len(steps)


def _is_closed(productions: Sequence[Production]) -> bool:
    """Whether the rules are a grammar by themselves."""
    defined = {p.lhs for p in productions}
    undefined = any(_CAPITAL.fullmatch(s) and s not in defined for p in productions for s in p.rhs)
    return not undefined and productions[0].lhs not in unproductive(Grammar(productions))


def _plain_alternatives(listing: Listing, lexicon: Lexicon) -> Iterator[tuple[str, str] | None]:
    """Each with its left side, or None for a line that takes a full reading."""
    for run in listing.rules:
        rule = _PLAIN_RULE.fullmatch(run.text)
        if rule and (lhs := lexicon.nonterminal(rule[1])):
            yield from ((lhs, side.strip()) for side in rule[2].split("|"))
        else:
            yield None


def _is_new(lexicon: Lexicon, lhs: str, side: str) -> bool:
    """Whether an alternative is no production of the grammar, however its letters are cut into symbols."""
    unspaced = ("".join(p.rhs) for p in lexicon.top.rules[lhs])
    return _ONLY_LETTERS.fullmatch(side) is not None and side.replace(" ", "") not in unspaced


def _as_productions(listing: Listing, lexicon: Lexicon) -> list[Production]:
    """In the symbols of an earlier grammar, or none if they plainly are not its own. Most listings are so simple that
    its lexicon tells, which is far quicker than reading them as a grammar."""
    found: dict[Production, None] = {}
    is_simple = not listing.declarations
    for typed in _plain_alternatives(listing, lexicon):
        rhs = lexicon.split(typed[1]) if typed and typed[1] else None
        if typed and rhs is not None and lexicon.production(typed[0], rhs):
            found[Production(typed[0], rhs)] = None
        elif typed and _is_new(lexicon, *typed):
            return []
        else:
            is_simple = False
    return list(found) if is_simple else read_listing(lexicon, listing).productions


def _quotes(listing: Listing, earlier: Known) -> list[Production] | None:
    """Its productions, if all of them are the earlier grammar's."""
    if earlier.reading is None:
        return None
    lexicon = earlier.reading.lexicon
    whole = [whole_rule(lexicon, run.text) if "|" not in run.text else None for run in listing.rules[:1]]
    if any(name not in lexicon.names for name in left_sides(listing)):
        return None
    if len(listing.rules) == 1 and whole[0] and (production := lexicon.production(*whole[0])):
        return [production]
    try:
        written = _as_productions(listing, lexicon)
    except GrammarError:
        return None
    return written if written and all(earlier.reading.lexicon.production(*p[:2]) for p in written) else None


def _doubt(listing: Listing, rules: Rules, g: Grammar) -> str:
    if lost_rules(listing):
        return "some of its lines cannot be read"
    if any(re.search(ARROW, t) or len(t) > _LONGEST_TERMINAL for t in g.terminals):
        return "it seems to have prose in it"
    if any(p.rhs.count("(") != p.rhs.count(")") and len(g.rules[p.lhs]) > 1 for p in g.productions):
        return "its brackets may group alternatives, as in EBNF"
    if undefined := [t for t in g.terminals if _CAPITAL.fullmatch(t)]:
        return f"{undefined[0]} has no rules there"
    if any(len(p.rhs) > 2 and set(p.rhs) <= set("+-*/%^") for p in g.productions):
        return "a row of operators may be meant as alternatives"
    if 2 * len(unreachable(g)) > len(g.rules):
        return "its first rule reaches few of the others, so it may be only a part"
    return "/ may part its alternatives" if any(w.code == "guess" and "/" in g.bit for w in rules.warnings) else ""


def _has_glued_letters(productions: Sequence[Production]) -> bool:
    """In a fragment, the B of aBb has no rules to show that it is a symbol."""
    is_glued = re.compile(r"(?:[a-z]?[A-Z])+[a-z]?").fullmatch
    runs = (s for p in productions for s in p.rhs if not (s.isupper() or s.istitle()))
    return all(is_short(p.lhs) for p in productions) and any(map(is_glued, runs))


def _read(listing: Listing, settings: Settings) -> tuple[Rules | None, Style]:
    """Under the likeliest reading."""
    style = Style()
    try:
        settings.limits.require("max_rules", len(listing.rules), "the number of rules")
        rules = rules_of(listing.runs)
        if _has_glued_letters(rules.productions):
            words = re.findall("[a-z]{2,}", " ".join(run.text for run in listing.rules))
            style = Style([word for word in words if word in USUAL], "letters")
            rules = rules_of(listing.runs, style)
        for word in (word for word in lone_words(rules.productions) if _ends_recursion(word, rules.productions)):
            style = replace(style, aliases=((word, ""),))
            return rules_of(listing.runs, style), style
    except GrammarError:
        return None, style
    return rules, style


def _known(listing: Listing, earlier: Sequence[Known], settings: Settings) -> Known | None:
    """None for a schema, a quotation, or something else with arrows in it."""
    recent = [known for known in earlier if not known.is_weak][-RECENT:][::-1]
    if any(is_schematic(run.text) for run in listing.rules):
        return None
    beside = " ".join(run.text for run in listing.strays[:_MOST_STEPS_TRIED])
    is_a_log = len(listing.strays) > len(listing.rules) and find_word(beside, "stack") and find_word(beside, "input")
    if is_a_log or _has_dots_of_items(listing) or _narrows_to_a_sentence(listing):
        return None
    known = Known(listing.place, listing.passages[0].chunk, None, listing=listing, is_weak=listing.is_mention)
    for other in recent:
        if (quoted := _quotes(listing, other)) and other.reading:
            g = other.reading.g
            is_whole = {p[:2] for p in g.productions} <= {p[:2] for p in quoted}
            if not (is_whole or (len(quoted) > 1 and _is_closed(quoted) and quoted[0].lhs == g.start)):
                excerpt = Reading(lexicon_of(Grammar(quoted, None, g.end, (), g.limits), other.reading.lexicon.given))
                return replace(known, reading=excerpt, is_weak=True, is_excerpt=True) if len(quoted) > 1 else None
            known.is_weak |= not is_whole
            break
    else:
        if any(_is_derivation_or_items(listing, other.reading.lexicon) for other in recent if other.reading):
            return None
    rules, style = _read(listing, settings)
    if rules is None or not rules.productions:
        known.doubt = "that cannot be read as a context-free grammar"
        return known if len(listing.rules) > 1 and not listing.is_mention else None
    if len(rules.productions) == 1 and (listing.rules[0].text.count(" ") > 8 or not rules.productions[0].lhs.isascii()):
        return None  # an arrow in a sentence
    known.is_weak |= len(rules.productions) == 1 and not (
        listing.passages[0].kind == "fence" and _is_closed(rules.productions)
    )
    start = "S" if _root(rules.productions) == "S" else None
    known.reading = reading_of(
        rules, settings, style, *(f"{word} stands for ε" for word, _ in style.aliases), start=start
    )
    known.is_weak |= len(listing.strays) > _STRAYS_FOR_A_RULE * len(listing.rules) and not _is_closed(rules.productions)
    known.doubt = _doubt(listing, rules, known.reading.g)
    known.guessed = [run for run, symbols in rules.guesses if len(symbols) == 1]
    known.warnings = [warning._replace(reasons=()) for warning in similar_names(known.reading.g, rules)]
    return known


def _of_blocks(chunks: Sequence[Chunk], declared: Mapping[Block, Current]) -> Iterator[Known]:
    at = {chunk.place: chunk for chunk in chunks}
    last = None
    for block, current in declared.items():
        if (
            block.place in at
            and not (current.unrestricted or current.typeset)
            and (current is not last or block.sets_grammar)
        ):
            yield Known(
                current.place or block.place, at[block.place], Reading(lexicon_of(current.g, current.spellings))
            )
        last = current


def find_grammars(
    chunks: Sequence[Chunk],
    taken: Container[Chunk],
    declared: Mapping[Block, Current],
    settings: Settings,
) -> Iterator[tuple[Known, list[Known]]]:
    """Each grammar in the order of the page, with those before it. The caller may complete it as a rewrite."""
    order = {chunk: k for k, chunk in enumerate(chunks)}
    blocks = list(_of_blocks(chunks, declared))[::-1]
    as_declared = {
        own.typeset.place: own for own in declared.values() if own.typeset and own.source and not own.unrestricted
    }
    found: list[Known] = []
    for listing in whole_listings([Chunk("heading", [], chunk.place) if chunk in taken else chunk for chunk in chunks]):
        while blocks and order[blocks[-1].chunk] < order[listing.passages[0].chunk]:
            yield blocks[-1], found
            found.append(blocks.pop())
        if known := _known(listing, found[-10 * RECENT :], settings):
            if (
                (own := as_declared.get(listing.place))
                and known.reading
                and own.g.productions != known.reading.g.productions
            ):
                known.reading, known.doubt, known.guessed = Reading(lexicon_of(own.g, own.spellings)), "", ()
            yield known, found
            found.append(known)
    for known in reversed(blocks):
        yield known, found
