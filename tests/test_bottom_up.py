"""LR automata, tables and conflict examples, against the textbook, naive LR(1) and Bison."""

import subprocess
from xml.etree import ElementTree

import pytest

import naive
from mkdocs_grammar.analysis import ll, parse
from mkdocs_grammar.analysis.lr.automaton import merged_states
from mkdocs_grammar.analysis.lr.examples import Explainer
from mkdocs_grammar.analysis.lr.run import Parser, Stack
from mkdocs_grammar.analysis.lr.table import METHODS, table

EXPRESSIONS = "E -> E + T | T; T -> T * F | F; F -> ( E ) | id"


def cell(t, state, symbol):
    if symbol in t.g.rules:
        return str(t.goto[state].get(symbol, "."))
    words = {"shift": lambda n: f"s{n}", "reduce": lambda n: f"r{t.production(n).number}", "accept": lambda n: "acc"}
    return "/".join(words[a.kind](a.target) for a in t.actions(state, symbol)) or "."


def test_the_textbook_slr_table():
    t = table(naive.grammar(EXPRESSIONS), "slr")
    columns = ["id", "+", "*", "(", ")", "$", "E", "T", "F"]
    assert [" ".join(cell(t, s, x) for x in columns) for s in range(len(t.goto))] == [
        "s5 . . s4 . . 1 2 3",
        ". s6 . . . acc . . .",
        ". r2 s7 . r2 r2 . . .",
        ". r4 r4 . r4 r4 . . .",
        "s5 . . s4 . . 8 2 3",
        ". r6 r6 . r6 r6 . . .",
        "s5 . . s4 . . . 9 3",
        "s5 . . s4 . . . . 10",
        ". s6 . . s11 . . . .",
        ". r1 s7 . r1 r1 . . .",
        ". r3 r3 . r3 r3 . . .",
        ". r5 r5 . r5 r5 . . .",
    ]


def test_the_textbook_merges():
    t = table(naive.grammar("S -> C C; C -> c C | d"), "lalr")
    assert merged_states(t.g) == [[0], [1], [2], [3, 6], [4, 7], [5], [8, 9]]


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("S -> A a | B b; A -> a A b | a b; B -> a B b b | a b b", ""),
        ("S -> P x | Q y; P -> | p; Q -> | q", "ll1 slr lalr lr1"),
        ("S -> E; E -> E", "ll1"),
        ("S -> L = R | R; L -> * R | id; R -> L", "lalr lr1"),
        ("S -> a A d | b B d | a B e | b A e; A -> c; B -> c", "lr1"),
        ("S -> A a A b | B b B a; A -> ; B ->", "ll1 lalr lr1"),
        ("S -> E $; E -> E + a | a", "lr0 slr lalr lr1"),
    ],
)
def test_classes(text, classes):
    g = naive.grammar(text)
    assert ["ll1"] * (not ll.conflicts(g)) + [m for m in METHODS if not table(g, m).conflicts] == classes.split()


def flat_items(t, state):
    items = t.automaton.items
    return frozenset((items.production[i], items.dot[i], a) for i, m in t.items(state).items() for a in t.g.members(m))


def test_lr1_equals_the_naive_collection_and_lalr_is_its_merge():
    for seed in range(500):
        g = naive.random_grammar(seed, useful=seed % 4 > 0)
        large, small = table(g, "lr1"), table(g, "lalr")
        states = [flat_items(large, s) for s in range(len(large.goto))]
        expected = naive.canonical_lr1(large.g)
        assert len(states) == len(expected)
        assert set(states) == set(expected)
        if not naive.useless(g):
            for state, group in enumerate(merged_states(small.g)):
                assert flat_items(small, state) == frozenset().union(*(states[s] for s in group))
                assert small.reductions[state].items() <= small.items(state).items()


def test_a_table_without_conflicts_accepts_the_language():
    for seed in range(500):
        g = naive.random_grammar(seed, terminals="ab")
        sentences = naive.language(g, 5)
        for t in (table(g, method) for method in METHODS):
            for word in naive.strings(g, 5) if not t.conflicts and not naive.useless(g) else ():
                assert (Parser(t, word).run()[-1].action is not None) == (word in sentences) == parse.accepts(g, word)


def bison_counts(bison, g, method, folder):
    def name(s):
        return s if s in g.rules else f"'{s}'"

    lines = [f"%define lr.type {method}", "%define lr.keep-unreachable-state", "%define lr.default-reduction accepting"]
    lines += [f"%{level.associativity} {name(level.symbols[0])}" for level in g.levels]
    lines += ["%%", *(f"{p.lhs}: {' '.join(map(name, p.rhs))};" for p in g.productions)]
    (folder / "g.y").write_text("\n".join(lines))
    subprocess.run([bison, "-Wnone", "--xml=g.xml", "g.y"], cwd=folder, check=True)
    states = ElementTree.parse(folder / "g.xml").findall(".//automaton/state")
    conflicts = 0
    for state in states:
        actions = [*state.findall(".//transition[@type='shift']"), *state.findall(".//reduction")]
        symbols = [action.get("symbol") for action in actions]
        conflicts += len({s for s in symbols if symbols.count(s) > 1})
    return len(states) - 1, conflicts


@pytest.mark.parametrize(("method", "theirs"), [("lalr", "lalr"), ("lr1", "canonical-lr")])
def test_states_and_conflicts_equal_bisons(need, tmp_path, method, theirs):
    bison = need("bison")
    for seed in range(200):
        g = naive.random_grammar(seed, useful=True, levels=seed % 2 == 1)
        t = table(g, method)
        assert (len(t.goto), len(t.conflicts)) == bison_counts(bison, g, theirs, tmp_path), seed


def moves_of(t, tree):
    """Each (state, position, action kind, production) of the bottom-up parse that builds `tree`."""
    stack, position, moves = Stack(), 0, []
    for node in tree.postorder():
        moves.append((stack.state, position, node.production))
        for _ in node.children:
            stack = stack.below
        stack = stack.push(t, node)
        position += node.production is None
    return [*moves, (stack.state, position, t.g.productions[0])]


def test_every_conflict_example_is_a_parse_that_takes_its_action():
    ambiguous = 0
    for seed in range(200):
        g = naive.random_grammar(seed, useful=True)
        for method in METHODS:
            t = table(g, method)
            for state, terminal in t.conflicts[:3]:
                found = Explainer(t).explain(state, terminal)
                for way in found.ways:
                    if way.tree is None:
                        assert method in ("lr0", "slr")
                        continue
                    word = way.tree.leaves()
                    assert naive.is_parse_tree(g, way.tree, word)
                    assert parse.accepts(g, word)
                    assert (*word, "$")[way.position] == terminal
                    taken = None if way.action.kind == "shift" else t.production(way.action.target)
                    assert (state, way.position, taken) in moves_of(t, way.tree)
                if found.ambiguous:
                    one, other = (way.tree for way in found.ways[:2])
                    assert one.leaves() == other.leaves()
                    assert one.shape() != other.shape()
                    ambiguous += 1
                if found.resolved_by in ("slr", "lalr"):
                    assert (state, terminal) not in table(g, found.resolved_by).conflicts
                elif method != "lr1":
                    large = table(g, "lr1")
                    survives = any((s, terminal) in large.conflicts for s in merged_states(t.g)[state])
                    assert survives == (found.resolved_by is None)
    assert ambiguous > 100
