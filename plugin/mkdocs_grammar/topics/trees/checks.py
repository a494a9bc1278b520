"""Judging a hand-drawn parse tree. Each inner node is a statement: that it and its children are a production."""

from __future__ import annotations

from collections.abc import Sequence

from ...analysis.grammar import Production, Symbols, spell
from ...document.chunks import Cue
from ...document.forms import Form
from ...reading.productions import written
from ...reading.registry import Job, audited, check
from ...report.faults import Kind, Ledger
from ...report.phrases import listing, quoted
from .finding import find_trees
from .nodes import Node, Tree, symbol_of, unfolded

_MOST_PRODUCTIONS_SHOWN = 12


def _odd_child(side: Sequence[str], own: Sequence[Production]) -> int | None:
    """The one child that keeps the children from being a production, if there is such a one."""
    for k in range(len(side)):
        if any(len(p.rhs) == len(side) and (*side[:k], p.rhs[k], *side[k + 1 :]) == p.rhs for p in own):
            return k
    lacks_children = any(len(p.rhs) > len(side) and set(side) <= set(p.rhs) for p in own)
    spare = (k for k in range(len(side)) if any((*side[:k], *side[k + 1 :]) == p.rhs for p in own))
    return None if lacks_children and len(side) == 1 else next(spare, None)


class _Judge:
    def __init__(self, job: Job, tree: Tree) -> None:
        self.job, self.tree, self.lexicon, self.ledger = job, unfolded(job.lexicon, tree), job.lexicon, Ledger(job.name)
        self.names = {node: symbol_of(job.lexicon, node.label) for node in self.tree.nodes}

    def read(self) -> None:
        for error in self.tree.errors:
            self.ledger.unread(error.place, error.message, *error.reasons)
        for node, name in self.names.items():
            self.ledger.symbols.update([name] if name else [])
            if name is None:
                advice = f"its symbols are {listing((*self.job.g.nonterminals, *self.job.g.terminals))}"
                self.ledger.unread(
                    node.place, f"the tree's node {quoted(node.label.text)} is no symbol of the grammar", advice
                )
                self.ledger.strange_symbols.append(node.label.text.strip("\"'") or "?")

    def preorder(self) -> list[Node] | None:
        """None if the nodes form no tree."""
        below: set[Node] = set()
        for child in (child for node in self.tree.nodes for child in node.children):
            if child in below:
                message = f"the node {quoted(child.label.text)} has two parents, so this is no tree"
                self.ledger.add(Kind.WRONG, child.place, message, "give each occurrence of a symbol a node of its own")
                return None
            below.add(child)
        order, work = [], [node for node in self.tree.nodes if node not in below][: self.tree.roots][::-1]
        while work:
            order.append(work.pop())
            work += reversed(order[-1].children)
        if len(order) < len(self.tree.nodes):
            if not self.tree.errors:
                self.ledger.add(
                    Kind.WRONG, self.tree.place, "the nodes do not all hang from one root, so this is no tree"
                )
            return None
        return order

    def productions(self, order: list[Node], leaves: Symbols) -> None:
        blamed: set[Node] = set()
        for node in order:
            lhs, side = self.names[node], [self.names[child] for child in node.children]
            if not side or lhs is None or None in side:
                continue
            rule = lhs, tuple(filter(None, side))
            if self.lexicon.production(*rule):
                self.ledger.agree(node, node.place)
                self.ledger.rules.add(rule)
            elif node not in blamed:  # a wrong label spoils its parent's production and its own
                own = self.lexicon.top.rules.get(lhs, [])
                odd = _odd_child([name or "" for name in side], own)
                fits_another = any(p.rhs == rule[1] for p in self.lexicon.top.productions) and node is order[0]
                culprit = node if odd is None or fits_another else node.children[odd]
                blamed.add(culprit)
                place = (node.children[0].edge or node.place) if culprit is node else culprit.edge or culprit.place
                mirrored = "its children are in mirrored order" if self.lexicon.production(lhs, rule[1][::-1]) else ""
                choices = f"the productions of {lhs} are {'; '.join(map(str, own[:_MOST_PRODUCTIONS_SHOWN]))}"
                reasons = (
                    mirrored,
                    choices if own else "only nonterminals have children",
                    f"its leaves spell {spell(leaves)}",
                )
                self.ledger.strange_rules.add(rule)
                if all(fault.place.number != place.number for fault in self.ledger.faults):
                    self.ledger.add(
                        Kind.WRONG,
                        place,
                        f"the tree has {written((lhs or 'ε', rule[1]))}, which is no production",
                        *reasons,
                    )

    def judge(self) -> Ledger:
        job, ledger = self.job, self.ledger
        self.read()
        if not any(node.children for node in self.tree.nodes):
            if not ledger.faults:
                ledger.unread(self.tree.place, "the tree has no edge to check")
            return ledger
        if (order := self.preorder()) is None:
            return ledger
        leaves = tuple(filter(None, (self.names[node] for node in order if not node.children)))
        self.productions(order, leaves)
        root = self.names[order[0]]
        if not ledger.faults and root not in (self.lexicon.top.start, job.g.start) and not job.partial:
            message = f"the root is {root}, not the start symbol {job.g.start}"
            ledger.add(Kind.OMITS, order[0].place, message, "add the flag partial for a subtree")
        elif (
            not ledger.faults
            and job.tokens is not None
            and leaves not in (job.tokens * self.tree.roots, job.g.sentence(job.tokens))
        ):
            ledger.add(Kind.WRONG, self.tree.place, f"the tree's leaves spell {spell(leaves)}, not {spell(job.tokens)}")
        return ledger


@check("tree", find_trees, "tree", "tree=N order=top-down|bottom-up", takes_input=True)
def judge(job: Job, tree: Tree) -> Ledger:
    return _Judge(job, tree).judge()


_CUE = Cue(
    Form("a sign of a tree", r"├|└|╱|╲|\\node|\\Tree", yes=["└─ a"], no=["a/b in a sentence"]),
    Form(
        "a line that opens a bracket, or is only edges or a label",
        r"(?m)^(?:\W*[\[(]|[\s/|\\]+$|\W*\w{1,20}\W*\Z)",
        yes=["[S [A a]]", "  / | \\", "S"],
        no=["a/b in a sentence"],
    ),
    in_fences=True,
    starts_in_prose=False,
)


@audited("tree", find_trees, "tree", _CUE)
def audit(job: Job, tree: Tree) -> Ledger | None:
    own = _Judge(job.as_check("tree", "partial"), tree)
    inner = [own.names[node] for node in own.tree.nodes if node.children]
    is_of_symbols = 2 * sum(name is not None for name in own.names.values()) > len(own.names) > 2
    if not (is_of_symbols or (not tree.nodes and (tree.is_called("tree") or not tree.passages[0].drawing))):
        return None  # a diagram of something else
    ledger = own.judge()
    if any(name in job.g.bit for name in inner):
        ledger.doubt = "it has terminals as inner nodes, so it may be a syntax tree"
    elif ledger.disagreements and tree.is_called("abstract"):
        ledger.doubt = "it is called an abstract syntax tree"
    elif ledger.disagreements and not (ledger.rules or ledger.strange_rules):
        ledger.doubt = "its nodes form no tree"
    return ledger
