"""One spelling for characters that look alike, and repair of UTF-8 that was once misread."""

import re
import unicodedata
from functools import lru_cache

from ..analysis.names import TO_DIGITS, subscript

_ALIKE = {
    "'": "’‘′ʹʼ´＇",
    "''": "″",
    "'''": "‴",
    '"': "“”„＂",
    "*": "∗⁎﹡✱",
    "-": "−‐‑",
    "|": "∣│｜¦丨ǀ",
    "→": "⟶➔➝➞⇾🡒🡢↦￫\uf0ae\uf0e0",
    "⇒": "⟹⇨\uf0de",
    "ε": "ϵɛ∊єԑЄℇ\uf065",
    "∅": "Ø⌀",
    "•": "·∙⋅●‧・◦▪",
    "<": "⟨〈〈",
    ">": "⟩〉〉",
    ",": "、",
    "…": "⋯",
    "::=": "⩴",
    ":=": "≔",
    " ": "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\ufe0e\ufe0f\ufffc",
}
_PLAIN = {c: plain for plain, alike in _ALIKE.items() for c in alike}
# Full-width forms and mathematical alphabets. NFKC on all text would also flatten A₁ and ①.
_STYLES = "\uff01-\uff5e\U0001d400-\U0001d7ff\u210e"
_UNUSUAL = re.compile(f"[{''.join(_PLAIN)}{_STYLES}]")
#: No code page of _CODE_PAGES has a character of East Asian scripts.
_MISREAD = "\x80-\u2fff\uf8ff\ufb01\ufb02"
_FOREIGN = re.compile(f"[{_MISREAD}][{_MISREAD}]+")
_CODE_PAGES = ("cp1252", "mac_roman", "latin-1")
# What a repair may give. A wider list would "mend" honest pairs of accented letters.
_PLAUSIBLE = (
    "[\u00a0-\u00ff\u0391-\u03f5\u2010-\u2bff\u3000-\u303f\u4e00-\u9fff\uac00-\ud7a3\ufe0f\ufeff\uff01-\uff5e"
    "\U0001d400-\U0001d7ff\U0001f300-\U0001faff]+"
)


@lru_cache(maxsize=4096)
def _mended(run: str) -> str:
    for page in _CODE_PAGES:
        try:
            # Windows-1252 has five holes, which a misreading leaves as control characters.
            data = b"".join(c.encode("latin-1" if "\x80" <= c <= "\x9f" else page) for c in run)
            text = data.decode("utf-8")
        except UnicodeError:
            continue
        if re.fullmatch(_PLAUSIBLE, text) and (run[0] not in "¬√" or not run[1:].startswith(("¬", "√"))):
            return text
    return run


def _mend(run: re.Match[str]) -> str:
    return _mended(run[0])


def _plain(found: re.Match[str]) -> str:
    c = found[0]
    c = c if c in _PLAIN else unicodedata.normalize("NFKC", c)
    return _PLAIN.get(c, c)


def fold(text: str) -> str:
    if text.isascii():
        return text
    text = _FOREIGN.sub(_mend, unicodedata.normalize("NFC", text))
    return _UNUSUAL.sub(_plain, text)


@lru_cache(maxsize=4096)
def level(text: str) -> str:
    """`A_1`, `A_{1}` and `A₁` as `A1`."""
    return re.sub(r"(?<=[^\W_])_\{?(\d+)\}?", r"\1", text.translate(TO_DIGITS))


@lru_cache(maxsize=4096)
def spellings(name: str) -> tuple[str, ...]:
    """The ways to type a name that has a subscript or a double prime."""
    found = [name, name.replace("''", '"')]
    if indexed := re.fullmatch(r"([^\W\d_]+'*)(\d+)('*)", level(name)):
        stem, index, primes = indexed.groups()
        found += [stem + i + primes for i in (index, f"_{index}", f"_{{{index}}}", subscript(index))]
    return tuple(dict.fromkeys(found))
