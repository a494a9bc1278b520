"""Sets, the LL(1) table and the general parser, against naive versions."""

from itertools import islice

import pytest

import naive
from mkdocs_grammar.analysis import inclusions, language, ll, parse, sets
from mkdocs_grammar.analysis.backtracking import backtrack
from mkdocs_grammar.analysis.earley import Chart
from mkdocs_grammar.analysis.errors import GrammarError
from mkdocs_grammar.analysis.forest import Forest
from mkdocs_grammar.analysis.problems import left_recursive
from mkdocs_grammar.analysis.trees import derivation


def test_sets_and_table_agree_with_the_naive_ones():
    for seed in range(3000):
        g = naive.random_grammar(seed)
        first, follow = naive.first_follow(g)
        cells = {}
        for p in g.productions:
            ahead = naive.first_of(first, p.rhs)
            for t in (ahead - {""}) | (follow[p.lhs] if "" in ahead else set()):
                cells.setdefault((p.lhs, t), []).append(p)
        assert {(a, t): ps for a, row in ll.table(g).items() for t, ps in row.items()} == cells
        for a in g.nonterminals:
            assert set(g.members(sets.first(g)[a])) == first[a] - {""}
            assert set(g.members(sets.follow(g)[a])) == follow[a]
            assert (a in sets.nullable(g)) == ("" in first[a])


def test_rounds_reach_the_sets_and_every_member_has_a_reason():
    for seed in range(400):
        g = naive.random_grammar(seed)
        for kind, expected in zip(("first", "follow"), naive.first_follow(g), strict=True):
            reached = {step.cause.target: set(g.members(step.total)) for step in inclusions.additions(g, kind)}
            for a, members in expected.items():
                assert reached.get(a, set()) == members - {""}
                assert {t for t in g.lookaheads if inclusions.why(g, kind, a, t)} == members - {""}


@pytest.mark.parametrize(
    ("text", "kind", "symbol", "members"),
    [
        ("S -> A B C; A -> a; B -> B b C | ; C -> c A", sets.first, "B", "b"),
        ("S -> a | A; A -> S S", sets.first, "A", "a"),
        ("S -> a B; B -> a B A B | ; A -> + | *", sets.follow, "A", "a + * $"),
    ],
)
def test_sets_that_other_tools_got_wrong(text, kind, symbol, members):
    g = naive.grammar(text)
    assert g.members(kind(g)[symbol]) == members.split()


def test_earley_finds_and_counts_exactly_the_trees():
    for seed in range(500):
        g = naive.random_grammar(seed, terminals="ab")
        counts = naive.tree_counts(g, 4)
        for word in naive.strings(g, 4):
            chart = Chart(g, word)
            assert chart.accepts == (word in counts)
            if chart.accepts:
                assert min(Forest(chart).count() or 50, 50) == counts[word]
                trees = list(islice(parse.trees(g, word), 6))
                assert len({tuple(t.shape()) for t in trees}) == len(trees) == min(6, counts[word])
                assert all(naive.is_parse_tree(g, t, word) for t in trees)


def test_earley_with_a_trailing_empty_rule():
    assert parse.accepts(naive.grammar("S -> T; T -> a T E | z; E ->"), tuple("aaaaz"))


def test_derivations_expand_the_outermost_nonterminal():
    for seed in range(300):
        g = naive.random_grammar(seed, useful=True)
        for word in sorted(naive.language(g, 3))[:3]:
            for rightmost, pick in ((False, min), (True, max)):
                form = (g.start,)
                for step in derivation(next(parse.trees(g, word)), rightmost, g.limits):
                    assert step.form == form
                    assert step.position == pick(i for i, s in enumerate(form) if s in g.rules)
                    form = form[: step.position] + step.production.rhs + form[step.position + 1 :]
                assert form == word


def test_predictive_and_backtracking_parsers_accept_the_language():
    for seed in range(600):
        g = naive.random_grammar(seed, useful=True, terminals="ab")
        sentences = naive.language(g, 4)
        for word in naive.strings(g, 4):
            if not ll.conflicts(g):
                assert (ll.run(g, word)[-1].kind == "accept") == (word in sentences)
                assert ll.run(g, word, recover=True)[-1].kind == ("accept" if word in sentences else "done")
            if not left_recursive(g) and len(word) < 3:
                assert (backtrack(g, word)[-1].kind == "accept") == (word in sentences)


def test_examples_of_ll_conflicts_are_sentences_with_that_lookahead():
    for seed in range(500):
        g = naive.random_grammar(seed, useful=True)
        for conflict in ll.conflicts(g):
            for p in conflict.productions:
                before, after = ll.example(g, p, conflict.terminal)
                assert (*after, "$")[0] == conflict.terminal
                assert parse.accepts(g, before + after)


def test_preferring_a_left_recursive_rule_is_reported():
    with pytest.raises(GrammarError, match="for ever"):
        ll.run(naive.grammar("E -> E + a | a"), ("a",), prefer_first=True)


def test_sentences_and_shortest_ambiguity():
    for seed in range(700):
        g = naive.random_grammar(seed, terminals="ab")
        counts = naive.tree_counts(g, 5, cap=2)
        listed, whole = language.shortest_sentences(g, 1000, 5)
        assert set(listed) == set(counts)
        if whole:
            assert naive.language(g, 9) == set(listed)
        witness = language.ambiguous_sentence(g, 5).witness
        twice = [word for word, n in counts.items() if n > 1]
        assert (witness is not None) == bool(twice)
        if twice:
            assert witness in twice
            assert len(witness) == min(map(len, twice))


def test_long_input_needs_no_deep_recursion():
    g = naive.grammar("S -> ( S ) | x")
    word = ("(",) * 3000 + ("x",) + (")",) * 3000
    assert naive.is_parse_tree(g, next(parse.trees(g, word)), word)
    assert not parse.accepts(g, word[:-1])
