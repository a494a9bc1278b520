"""Rival readings of one artefact. Each is judged, and the grammar chooses.

There are at most two readings of its asterisks and a few of its strange words, and they are tried one after another
and not in every combination, so the cost stays a small multiple of one reading.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from ..analysis.errors import GrammarError, LimitError
from ..document.chunks import Chunk
from ..document.inline import Stars, stars_for
from ..document.passages import Passage
from ..grammars.lexicon import END, Lexicon, lexicon_of
from ..report.faults import Kind, Ledger
from ..report.findings import ReadError, note
from ..report.phrases import quoted
from .hand import Hand, hand_of
from .registry import Artefact, Finder, Job

_MOST_STRANGE_WORDS = 3
#: Signs that are far more likely to be an operator, or a terminal of some other grammar, than ε or the end.
_OPERATORS = re.compile(r"[-+*/=<>()\[\]{},;:.|?…'\"`∪∩]+|\d+")


#: The usual lexemes, each with the tokens that it may stand for, the likeliest first.
_LEXEMES = {
    r"[0-9]+(\.[0-9]+)?": "num number int integer digit nb nbr nombre numero zahl const cte lit n id i d",
    r"[a-z][a-z0-9_]*": "id ident identifier idf name var variable variavel letter i",
}


_TOKEN_NAMES = {
    "+": "plus add", "-": "minus sub", "*": "star times mul mult", "/": "slash div divide", "(": "lparen lpar",
    ")": "rparen rpar", "[": "lbracket", "]": "rbracket", "{": "lbrace", "}": "rbrace", "<": "langle lt",
    ">": "rangle gt",
    ",": "comma", ";": "semicolon semi", ":": "colon", "=": "eq equals assign", ".": "dot", "^": "caret pow",
}  # fmt: skip
_SIGN_NAMED = {name: sign for sign, names in _TOKEN_NAMES.items() for name in names.split()}


class Judged(NamedTuple):
    artefact: Artefact
    job: Job
    ledger: Ledger

    @property
    def hand(self) -> Hand:
        return hand_of(self.job.lexicon, self.artefact.runs)


def passages_of(chunks: Sequence[Chunk], lexicon: Lexicon) -> list[Passage]:
    """Under the likeliest reading."""
    stars = stars_for(lexicon.symbols)[0]
    return [chunk.read(stars) for chunk in chunks]


def _is_named(token: str, name: str) -> bool:
    """Also int_literal and numero_entero."""
    return token.lower() == name or (len(name) > 2 and name in re.split(r"[_-]", token.lower()))


class _Rivals:
    def __init__(self, find: Finder[Any], judge: Callable[[Job, Any], Ledger | None], first: Judged) -> None:
        self.find, self.judge, self.best = find, judge, first
        self.stars = stars_for(first.job.lexicon.symbols)[0]

    def read_again(self, lexicon: Lexicon, stars: Stars) -> Judged | None:
        old: Artefact = self.best.artefact
        passages = [passage.chunk.read(stars) for passage in old.passages]
        job = replace(self.best.job, lexicon=lexicon)
        try:
            found = (new for new in self.find(passages, lexicon) if new.overlaps(old))
            artefact = next(found, None)
            ledger = artefact and self.judge(job, artefact)
        except LimitError:
            raise
        except GrammarError:
            return None
        return Judged(artefact, job, ledger) if artefact and ledger else None

    def is_better(self, rival: Judged) -> bool:
        old, new = self.best.ledger, rival.ledger
        reads_at_last = len(new.agreed) > len(old.agreed) + len(new.faults) and old.of(Kind.UNREAD)
        return bool(reads_at_last) or (new.misfit < old.misfit and len(new.agreed) >= len(old.agreed))

    def prints_otherwise(self, stars: Stars) -> bool:
        chunks = [passage.chunk for passage in self.best.artefact.passages]
        one, other = ([run.text for chunk in chunks for run in chunk.read(own).runs] for own in (self.stars, stars))
        return one != other

    def try_stars(self) -> None:
        lexicon = self.best.job.lexicon
        has_stars = any(run.text.count("*") > 1 or "**" in run.source.text for run in self.best.artefact.runs)
        for stars in stars_for(lexicon.symbols)[1:] if has_stars else ():
            if self.prints_otherwise(stars) and (rival := self.read_again(lexicon, stars)) and self.is_better(rival):
                self.best, self.stars = rival, stars

    def try_token_names(self) -> list[tuple[str, str]]:
        """A scanner's names for the terminals, all at once: NUM for num, and LPAREN for (."""
        job = self.best.job
        text = " ".join(run.text for run in self.best.artefact.runs) if self.best.ledger.strange_symbols else ""
        words = dict.fromkeys(word for word in re.findall(r"[A-Za-z_]{2,}", text) if job.lexicon.split(word) is None)
        terminals = {t.lower(): t for t in job.g.terminals}
        meant = (
            (word, terminals.get(_SIGN_NAMED.get(word.lower(), "")) or terminals.get(word.lower())) for word in words
        )
        aliases = [(word, t) for word, t in meant if t]
        if (
            aliases
            and (rival := self.read_again(lexicon_of(job.g, job.lexicon.given.with_aliases(aliases)), self.stars))
            and self.is_better(rival)
            and all(self.holds_throughout(word, rival.ledger) for word, _ in aliases)
        ):
            self.best = rival
            return aliases
        return []

    def try_lexemes(self) -> list[tuple[str, str]]:
        """42 may stand for num, and x for id. One strange word alone is more likely a slip."""
        job, strangers = self.best.job, self.best.ledger.strange_symbols
        if not strangers or job.lexicon.given.lexemes:
            return []
        text = " ".join(run.text for run in self.best.artefact.runs)
        options = []
        for pattern, tokens in _LEXEMES.items():
            words = {word for word in strangers if re.fullmatch(pattern, word)}
            times = (found for word in words for found in re.finditer(rf"(?<![a-z]){word}(?![a-z])", text))
            usual = (t for name in tokens.split() for t in job.g.terminals if _is_named(t, name))
            is_habit = len(words) > 1 or any(word.isdecimal() for word in words) or len(list(times)) > 1
            options += [(token, pattern) for token in islice(usual, is_habit)]
        for lexemes in [*[options] * (len(options) > 1), *([own] for own in options)]:
            rival = self.read_again(lexicon_of(job.g, job.lexicon.given._replace(lexemes=tuple(lexemes))), self.stars)
            if rival and self.is_better(rival):
                self.best = rival
                break
        return list(self.best.job.lexicon.given.lexemes)

    def try_spellings(self) -> list[tuple[str, str]]:
        """A word that stands wherever ε belongs means ε, and so for the end marker. It must hold throughout."""
        learnt = []
        words = Counter(self.best.ledger.strange_symbols)
        for word, times in words.most_common(_MOST_STRANGE_WORDS) if len(words) <= 2 * _MOST_STRANGE_WORDS else ():
            for meaning in self.meanings(word, times):
                old = self.best.job.lexicon
                rival = self.read_again(lexicon_of(old.g, old.given.with_aliases([(word, meaning)])), self.stars)
                if rival and self.is_better(rival) and self.holds_throughout(word, rival.ledger):
                    self.best = rival
                    learnt.append((word, meaning))
                    break
        return learnt

    def meanings(self, word: str, times: int) -> Iterator[str]:
        """What a word might mean: only something that the artefact does not spell in another way."""
        job, used = self.best.job, self.best.ledger.symbols
        if " " in word:
            return
        if re.fullmatch(r"[^\W\d_][\w'-]*", word) and (job.is_audit or times > 1):  # i for id, or number for num
            unused = (
                s for s in job.lexicon.symbols if s not in used and (s not in job.lexicon.top.rules or len(word) > 2)
            )
            yield from (s for s in unused if s.lower().startswith(word.lower()) or word.lower().startswith(s.lower()))
        is_a_slip = re.fullmatch(r"[A-Z]'*", word) and word != "E" if times > 1 else re.fullmatch(r"[A-Za-z]'*", word)
        is_garbled = word == "?" and times > 1  # an ε that its encoding lost
        if is_garbled or not (is_a_slip or _OPERATORS.fullmatch(word)):
            hand = self.best.hand
            yield from [""] * (not hand.writes_epsilon) + [END] * (not hand.writes_end)

    def holds_throughout(self, word: str, ledger: Ledger) -> bool:
        alone = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)" if word[0].isalnum() else re.escape(word))
        return not any(alone.search(fault.place.text) for fault in ledger.of(Kind.WRONG, Kind.UNREAD))


def judged(
    find: Finder[Any], judge: Callable[[Job, Any], Ledger | None], job: Job, artefact: Artefact, is_likely: bool = True
) -> Judged | None:
    """The verdict under the reading that fits best, with what was inferred stated in its ledger. Unless the artefact
    `is_likely` to be this grammar's, other readings are tried only if it nearly fits already."""
    try:
        ledger = judge(job, artefact)
    except ReadError as error:
        if error.code != "unreadable":
            raise
        ledger = Ledger(job.name)
        ledger.unread(error.place, error.message, *error.reasons)
    if ledger is None:
        return None
    rivals = _Rivals(find, judge, Judged(artefact, job, ledger))
    strangers = {word for word in ledger.strange_symbols if not word.isdecimal()}
    nearly_fits = len(strangers) < _MOST_STRANGE_WORDS and len(ledger.agreed) > len(ledger.disagreements)
    if not (is_likely or nearly_fits):
        return rivals.best
    if any(ledger.misfit):
        rivals.try_stars()
    learnt = rivals.try_token_names() + rivals.try_spellings()
    if lexemes := rivals.try_lexemes():
        learnt += rivals.try_spellings()
    best = rivals.best
    for token, pattern in lexemes:
        best.ledger.infer(f"{token} is shown by its lexemes")
        advice = f"to say so, write %lexeme {token} /{pattern}/"
        best.ledger.notes.append(note(artefact.place, "inferred", f"some words are read as lexemes of {token}", advice))
    if rivals.stars != stars_for(job.lexicon.symbols)[0]:
        best.ledger.infer("a pair of asterisks is emphasis")
    for word, meaning in learnt:
        symbol = {"": "ε", END: job.g.end}.get(meaning, meaning)
        clause = f"{word} stands for {'the end marker' if meaning == END else symbol}"
        best.ledger.infer(clause)
        advice = f"to say so, write %alias {symbol}: {word}"
        best.ledger.notes.append(note(artefact.place, "inferred", f"{quoted(word)} is read as {symbol}", advice))
    for clause in best.hand.departures(job.g.end):
        best.ledger.infer(clause)
    return best
