"""Names for new nonterminals."""

from collections.abc import Iterator
from itertools import count

SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_TO_SUBSCRIPTS = str.maketrans("0123456789", SUBSCRIPTS)
TO_DIGITS = str.maketrans(SUBSCRIPTS, "0123456789")


def subscript(number: int | str) -> str:
    return str(number).translate(_TO_SUBSCRIPTS)


def variants(stem: str, first: int) -> Iterator[str]:
    """A with no to three primes, and then A₄, A₅, …"""
    return (stem + ("'" * k if k < 4 else subscript(k)) for k in count(first))
