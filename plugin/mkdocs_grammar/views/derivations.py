"""Derivations, reductions and trees."""

from itertools import islice

from ..analysis import parse
from ..analysis.earley import Chart
from ..analysis.errors import GrammarError
from ..analysis.forest import Forest
from ..analysis.grammar import Grammar
from ..analysis.trees import Step, Tree, derivation, syntax_tree
from .model import Aligned, Group, Note, Part, Row, Shown, Stepper, Table, cells
from .parsing import chosen_tree, is_accepted, ordered_tree, picture, rejected, tree_data
from .registry import Request, view
from .text import DERIVES, Text, form, joined, rule, say


def _forms(g: Grammar, steps: list[Step], tree: Tree) -> list[Text]:
    return [*(form(g, s.form, range(s.position, s.position + 1)) for s in steps), form(g, tree.leaves())]


def _derivation(r: Request, rightmost: bool) -> Shown:
    if not is_accepted(r):
        return rejected(r)
    g, tree = r.g, ordered_tree(r, rightmost)
    steps = derivation(tree, rightmost, g.limits)
    forms = _forms(g, steps, tree)
    data = {"forms": [*(s.form for s in steps), tree.leaves()], "rules": [s.production.number for s in steps]}
    if r.has("inline") and not r.has("stepper"):
        return Shown([Note(joined(forms, DERIVES), "formula")], data)
    sentence = form(g, r.input)
    caption = (
        say("Rightmost derivation of {input}", input=sentence)
        if rightmost
        else say("Leftmost derivation of {input}", input=sentence)
    )
    rows = [Row("" if k else forms[0], "⇒", forms[k + 1], rule(g, s.production)) for k, s in enumerate(steps)]
    shown = Aligned(rows or [Row(forms[0], "", "")], caption, "derivation")
    if not r.has("stepper"):
        return Shown([shown], data)
    expanded = [node for node in tree.preorder(mirrored=rightmost) if node.production]
    return Shown([Stepper(shown, [picture(g, tree, steps={node: k for k, node in enumerate(expanded)})])], data)


@view("leftmost", "tree=N inline stepper rejected", "required")
def leftmost(r: Request) -> Shown:
    return _derivation(r, rightmost=False)


@view("rightmost", "tree=N inline stepper rejected", "required")
def rightmost(r: Request) -> Shown:
    return _derivation(r, rightmost=True)


@view("reductions", "tree=N inline stepper rejected", "required")
def reductions(r: Request) -> Shown:
    if not is_accepted(r):
        return rejected(r)
    g, tree = r.g, ordered_tree(r, rightmost=True)
    steps = derivation(tree, True, g.limits)[::-1]
    before = [tree.leaves(), *(s.form for s in steps)]
    forms: list[Text] = []
    for symbols, step in zip(before, steps, strict=False):
        handle = step.production.rhs or ("",)
        shown = (*symbols[: step.position], *handle, *symbols[step.position + len(step.production.rhs) :])
        forms.append(form(g, shown, range(step.position, step.position + len(handle))))
    data = {"forms": before, "rules": [s.production.number for s in steps]}
    forms.append(form(g, before[-1]))
    if r.has("inline") and not r.has("stepper"):
        return Shown([Note(joined(forms, DERIVES._replace(text=" ⇐ ")), "formula")], data)
    rows = [cells(str(k + 1), forms[k], form(g, s.production.rhs), rule(g, s.production)) for k, s in enumerate(steps)]
    rows.append(cells(str(len(forms)), forms[-1], "", ""))
    head = cells(say("Step"), say("Right-sentential form"), say("Handle"), say("Reduce by"))
    table = Table(say("Reductions of {input}", input=form(g, r.input)), [head], rows, "trace")
    if not r.has("stepper"):
        return Shown([table], data)
    made = {node: k for k, node in enumerate((n for n in tree.postorder() if n.production), 1)}
    return Shown([Stepper(table, [picture(g, tree, steps=made, bottom_up=True)])], data)


def _drawn(r: Request, tree: Tree, caption: Text) -> Part:
    order = r.options.get("order")
    if r.has("compact"):
        tree = syntax_tree(tree, r.g.end)
    nodes = tree.postorder() if order == "bottom-up" else tree.preorder() if order else ()
    return picture(r.g, tree, caption, {node: k for k, node in enumerate(nodes, 1)})


@view("tree", "tree=N order=top-down|bottom-up compact rejected", "required")
def tree(r: Request) -> Shown:
    if not is_accepted(r):
        return rejected(r)
    chosen, sentence = chosen_tree(r), form(r.g, r.input)
    caption: list[Text] = [
        say("Syntax tree of {input}", input=sentence)
        if r.has("compact")
        else say("Parse tree of {input}", input=sentence)
    ]
    if order := r.options.get("order"):
        caption.append(say(", numbered top-down") if order == "top-down" else say(", numbered bottom-up"))
    return Shown(
        [_drawn(r, chosen, caption)], {"tree": tree_data(syntax_tree(chosen, r.g.end) if r.has("compact") else chosen)}
    )


@view("trees", "tree=N count=N order=top-down|bottom-up compact rejected", "required")
def trees(r: Request) -> Shown:
    if not is_accepted(r):
        return rejected(r)
    g = r.g
    g.limits.require("max_trees", r.number("count") or 0, "the number of trees to draw", "lower count=")
    forest = Forest(Chart(g, g.sentence(r.input))) if r.input != (g.start,) else None
    total = forest.count() if forest else 1
    try:
        found = list(islice(parse.trees(g, r.input), r.number("count") or g.limits.max_trees))
    except GrammarError as error:
        if error.code != "mismatch" or not forest:
            raise
        found = list(islice(forest.trees(), r.number("count") or g.limits.max_trees))  # %nonassoc chose none
    numbered = [(r.number("tree") or 1, chosen_tree(r))] if r.has("tree") else list(enumerate(found, 1))
    sentence = form(g, r.input)
    if total is None:
        text: list[Text] = [say("{input} has infinitely many parse trees.", input=sentence)]
    elif total == 1:
        text = [say("{input} has one parse tree.", input=sentence)]
    else:
        text = [say("{input} has {n} parse trees.", input=sentence, n=_digits(total))]
    if len(numbered) != total and not r.has("tree"):
        text += [" ", say("Trees drawn: {n}.", n=len(numbered))]
    pictures = [_drawn(r, t, say("Tree {n}", n=k)) for k, t in numbered]
    count = total if total is None or total.bit_length() < 10_000 else _digits(total)
    return Shown([Note(text), Group(pictures)], {"count": count, "trees": [tree_data(t) for _, t in numbered]})


def _digits(number: int) -> str:
    """Python refuses to print very long integers."""
    return str(number) if number.bit_length() < 10_000 else f"> 10^{(number.bit_length() - 1) * 30102 // 100_000}"
