"""Hand-drawn parse trees."""

from ..analysis.grammar import Production, augmented, spell
from ..notation.drawings import Drawn
from ..notation.source import Finding, Line, listing, quoted, unreadable
from ..notation.symbols import production_of, vocabulary
from ..notation.trees import Drawing, find_trees, symbol_of
from .registry import Job, check, mismatch


def _where(node: Drawn, side: list[str], own: list[Production]) -> Line:
    """The edge at which the children leave the nearest production, or the first if several are off."""
    for k, child in enumerate(node.children):
        rest = side[:k] + side[k + 1 :]
        if any(rest in (list(p.rhs), [*p.rhs[:k], *p.rhs[k + 1 :]]) and len(p.rhs) <= len(side) for p in own if rest):
            return child.edge or child.place
    return node.children[0].edge or node.place


@check("tree", find_trees, "tree", "tree=N order=top-down|bottom-up", takes_input=True)
def judge(job: Job, drawing: Drawing) -> list[Finding]:
    g = augmented(job.g)
    nodes = drawing.read()
    if not any(node.children for node in nodes):
        raise unreadable(drawing.place, "the tree has no edge to check")
    names: dict[Drawn, str] = {}
    for node in nodes:
        if (name := symbol_of(vocabulary(g), node.label)) is None:
            raise unreadable(
                node.place,
                f"the tree's node {quoted(node.label)} is no symbol of the grammar",
                f"its symbols are {listing(vocabulary(job.g).symbols)}",
            )
        names[node] = name
    below: set[Drawn] = set()
    for child in (child for node in nodes for child in node.children):
        if child in below:
            return [
                mismatch(
                    child.place,
                    f"the node {quoted(child.label)} has two parents, so this is no tree",
                    "give each occurrence of a symbol a node of its own",
                )
            ]
        below.add(child)
    roots = [node for node in nodes if node not in below]
    order, work = [], roots[:1]
    while work:
        order.append(work.pop())
        work += reversed(order[-1].children)
    if len(order) < len(nodes):
        return [mismatch(drawing.place, "the nodes do not all hang from one root, so this is no tree")]
    leaves = tuple(names[node] for node in order if not node.children and names[node])
    findings = []
    for node in order:
        side = tuple(names[child] for child in node.children if names[child])
        if node.children and not production_of(g, names[node], side):
            own = g.rules.get(names[node], [])
            mirrored = "its children are in mirrored order" if production_of(g, names[node], side[::-1]) else ""
            choices = (
                f"the productions of {names[node]} are {'; '.join(map(str, own[:12]))}"
                if own
                else "only nonterminals have children"
            )
            findings.append(
                mismatch(
                    _where(node, [names[child] for child in node.children], own),
                    f"the tree has {names[node] or 'ε'} → {spell(side)}, which is no production",
                    mirrored,
                    choices,
                    f"its leaves spell {spell(leaves)}",
                )
            )
    if findings:
        return list({finding.place.number: finding for finding in reversed(findings)}.values())[::-1]
    if names[roots[0]] not in (g.start, job.g.start) and not job.partial:
        return [
            mismatch(
                roots[0].place,
                f"the root is {names[roots[0]]}, not the start symbol {job.g.start}",
                "add the flag partial for a subtree",
            )
        ]
    if job.tokens is not None and leaves not in (job.tokens, job.g.sentence(job.tokens)):
        return [mismatch(drawing.place, f"the tree's leaves spell {spell(leaves)}, not {spell(job.tokens)}")]
    return []
