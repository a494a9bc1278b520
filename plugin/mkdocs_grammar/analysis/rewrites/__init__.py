"""Rewrites that keep a grammar's language."""

from collections.abc import Callable

from ..grammar import Grammar, Symbols
from .cleaning import remove_epsilon, remove_units, remove_useless
from .draft import Draft
from .factoring import left_factor
from .left_recursion import remove_left_recursion
from .normal_forms import cnf, gnf
from .stratify import stratify

REWRITES: dict[str, Callable[[Draft], None]] = {
    "remove-left-recursion": remove_left_recursion,
    "left-factor": left_factor,
    "remove-useless": remove_useless,
    "remove-epsilon": remove_epsilon,
    "remove-units": remove_units,
    "cnf": cnf,
    "gnf": gnf,
    "stratify": stratify,
}


def rewrite(g: Grammar, name: str, order: Symbols = (), record: bool = False) -> Draft:
    """A written end marker is one only at the end of the single start rule. A rewrite that would move it drops it."""
    draft = Draft(g, order, record)
    REWRITES[name](draft)
    if g.writes_end and not draft.grammar().writes_end:
        return rewrite(g.without(g.end), name, order, record)
    return draft
