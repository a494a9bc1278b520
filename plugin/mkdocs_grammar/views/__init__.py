"""Analysis results to the display model. Importing a module here registers its views."""

from . import charts, derivations, design, lr_conflicts, lr_states, lr_table, programs, rules, sets, top_down
from .registry import VIEWS

__all__ = [
    "VIEWS",
    "charts",
    "derivations",
    "design",
    "lr_conflicts",
    "lr_states",
    "lr_table",
    "programs",
    "rules",
    "sets",
    "top_down",
]
