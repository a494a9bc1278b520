"""A hand-written artefact and a grammar to findings. Importing a module here registers its checks."""

from . import cyk, definition, derivations, items, ll_table, ll_trace, lr_table, lr_trace, rewrites, sets, trees
from .registry import CHECKS

__all__ = [
    "CHECKS",
    "cyk",
    "definition",
    "derivations",
    "items",
    "ll_table",
    "ll_trace",
    "lr_table",
    "lr_trace",
    "rewrites",
    "sets",
    "trees",
]
