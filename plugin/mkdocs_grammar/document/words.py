"""The header and action words of human languages, from data/words.toml."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path

_ACCENTED = re.compile("[\x80-\u04ff]")


@cache
def _base(c: str) -> str:
    first = unicodedata.normalize("NFD", c)[0] if c < "\u0500" else c
    return first.lower()[0]


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """Lower case without accents, and of the same length, so that positions carry over."""
    return (text if text.isascii() else _ACCENTED.sub(lambda c: _base(c[0]), text)).lower()


@cache
def _meanings() -> dict[str, set[str]]:
    import tomllib

    found: dict[str, set[str]] = {}
    for language in tomllib.loads((Path(__file__).parent.parent / "data" / "words.toml").read_text("utf-8")).values():
        for meaning, words in language.items():
            found.setdefault(meaning, set()).update(map(bare, words))
    return found


def _is_spaced(word: str) -> bool:
    """Whether it is of a script that has spaces between its words."""
    return word[-1].isalpha() and word[-1] < "\u0500"


def _starting_with(initial: str, words: list[str]) -> str:
    choices = [re.escape(word[1:]) for word in words if not _is_spaced(word)]
    if spaced := [re.escape(word[1:]) for word in words if _is_spaced(word)]:
        choices.append(f"(?<![a-zа-я].)(?:{'|'.join(spaced)})(?![a-zа-я])")
    return f"{re.escape(initial)}(?:{'|'.join(choices)})"


@cache
def pattern(*meanings: str) -> str:
    """Matches any of the words in `bare` text, unless it is part of a longer one."""
    words = sorted(_words(*meanings), key=lambda w: (w[0], -len(w), w))
    # Where every choice starts with a plain character, `re` skips ahead to the next of those.
    choices = (_starting_with(initial, list(own)) for initial, own in groupby(words, itemgetter(0)))
    return f"(?:{'|'.join(choices)})"


@cache
def _compiled(*meanings: str) -> re.Pattern[str]:
    return re.compile(pattern(*meanings))


@cache
def _words(*meanings: str) -> set[str]:
    return {word for meaning in meanings for word in _meanings()[meaning]}


@lru_cache(maxsize=4096)
def is_word(text: str, *meanings: str) -> bool:
    text, words = bare(text.strip()), _words(*meanings)
    return text in words or text.rstrip("!.:?") in words


@lru_cache(maxsize=4096)
def find_word(text: str, *meanings: str) -> re.Match[str] | None:
    return _compiled(*meanings).search(bare(text))


@lru_cache(maxsize=4096)
def meaning_in(text: str, *meanings: str) -> str | None:
    """The first of `meanings` that has a word in `text`."""
    for meaning in meanings:
        if find_word(text, meaning):
            return meaning
    return None
