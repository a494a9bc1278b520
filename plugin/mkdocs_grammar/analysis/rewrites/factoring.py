"""Left factoring."""

from ..grammar import Symbols
from ..problems import common_prefix
from .draft import Draft


def left_factor(d: Draft) -> None:
    work = list(d.rules)
    for a in work:
        groups: dict[Symbols, list[Symbols]] = {}
        for rhs in dict.fromkeys(d.rules[a]):
            groups.setdefault(rhs[:1], []).append(rhs)
        for group in groups.values():
            if len(group) > 1:
                prefix, rest, members = common_prefix(group), d.new(a), set(group)
                d.set(a, ((*prefix, rest) if rhs in members else rhs for rhs in d.rules[a]))
                d.set(rest, sorted((rhs[len(prefix) :] for rhs in group), key=lambda rhs: not rhs))
                d.stage("factor", a, *prefix)
                work.append(rest)
