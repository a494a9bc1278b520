"""Each rewrite has its promised form and keeps the language."""

import random

import pytest

import naive
from mkdocs_grammar.analysis import parse
from mkdocs_grammar.analysis.cyk import cyk
from mkdocs_grammar.analysis.errors import GrammarError, LimitError
from mkdocs_grammar.analysis.grammar import Grammar, Level, Production
from mkdocs_grammar.analysis.limits import Limits
from mkdocs_grammar.analysis.rewrites import REWRITES
from mkdocs_grammar.analysis.rewrites.draft import Draft
from mkdocs_grammar.topics.rewrites import languages


def rewrite(name, g, **more):
    draft = Draft(g, **more)
    REWRITES[name](draft)
    return draft.grammar()


def is_left_recursive(g):
    first, _ = naive.first_follow(g)
    pairs = {(p.lhs, s) for p in g.productions for i, s in enumerate(p.rhs) if "" in naive.first_of(first, p.rhs[:i])}
    pairs = {(a, b) for a, b in pairs if b in g.rules}
    naive.fixpoint(lambda: pairs.update([(a, d) for a, b in pairs for c, d in pairs if b == c]) or len(pairs))
    return any(a == b for a, b in pairs)


def shapes(g):
    """Right sides as strings of N and t, without the ε-rule that an unused start symbol may have."""
    unused = all(g.start not in p.rhs for p in g.productions)
    return {
        "".join("tN"[s in g.rules] for s in p.rhs) for p in g.productions if p.rhs or p.lhs != g.start or not unused
    }


FORMS = {
    "remove-left-recursion": lambda g: not is_left_recursive(g),
    "left-factor": lambda g: len({(p.lhs, p.rhs[:1]) for p in g.productions}) == len(g.productions),
    "remove-useless": lambda g: not naive.useless(g),
    "remove-epsilon": lambda g: "" not in shapes(g),
    "remove-units": lambda g: "N" not in shapes(g),
    "cnf": lambda g: shapes(g) <= {"t", "NN"},
    "gnf": lambda g: all(shape.rstrip("N") == "t" for shape in shapes(g)),
}


@pytest.mark.parametrize("name", FORMS)
def test_form_and_language_up_to_length_5(name):
    refused = 0
    for seed in range(2000):
        g = naive.random_grammar(seed, terminals="ab")
        try:
            result = rewrite(name, g, record=seed % 10 == 0)
        except LimitError:
            refused += 1
            continue
        except GrammarError:
            assert g.start in naive.useless(g)
            continue
        assert FORMS[name](result), seed
        if len(result.productions) < 300:
            assert naive.language(result, 5) == naive.language(g, 5), seed
        if FORMS[name](g):
            assert result.productions == g.productions
    assert refused < 40


def text(g):
    return "; ".join(f"{a} -> " + " | ".join(" ".join(p.rhs) or "ε" for p in ps) for a, ps in g.rules.items())


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "remove-left-recursion",
            "S -> A a | b; A -> A c | S d |",
            "S -> A a | b; A -> b d A' | A'; A' -> c A' | a d A' | ε",
        ),
        ("remove-left-recursion", "S -> A S a | b; A ->", "S -> b S'; S' -> a S' | ε"),
        ("left-factor", "S -> i E t S | i E t S e S | a", "S -> i E t S S' | a; S' -> e S | ε"),
    ],
)
def test_textbook_results(name, before, after):
    assert text(rewrite(name, naive.grammar(before))) == after


def test_order_decides_where_the_recursion_is_removed():
    g = naive.grammar("S -> A a | b; A -> S d | c")
    assert "S'" in rewrite("remove-left-recursion", g, order=("A", "S")).rules


def test_no_base_case_is_an_empty_language():
    with pytest.raises(GrammarError, match="language is empty"):
        rewrite("remove-left-recursion", naive.grammar("S -> S a | S b"))


def test_cyk_agrees_with_the_language():
    for seed in range(150):
        g = rewrite("cnf", naive.random_grammar(seed, useful=True, terminals="ab"))
        sentences = naive.language(g, 4)
        for word in naive.strings(g, 4)[1:]:
            assert (g.start in cyk(g, word)[0, len(word)]) == (word in sentences)


def grouping(tree):
    """The spans of the nodes that have several children."""
    spans, position, found = {}, 0, set()
    for node in tree.postorder():
        spans[node] = (spans[node.children[0]][0] if node.children else position, position + (not node.children))
        position += not node.children
        if len(node.children) > 1:
            found.add(spans[node])
    return found


def test_stratify_keeps_each_sentence_with_the_tree_that_precedence_chooses():
    for seed in range(250):
        rng = random.Random(seed)
        sides = [("E", "+", "E"), *rng.sample([("E", "*", "E"), ("-", "E"), ("~", "E"), ("E", "!")], rng.randint(0, 3))]
        groups = {}
        for rhs in sides:
            groups.setdefault(rng.randint(0, 2), []).extend(s for s in rhs if s != "E")
        levels = tuple(Level(rng.choice(["left", "right"]), tuple(ops)) for _, ops in sorted(groups.items()))
        g = Grammar([Production("E", rhs) for rhs in [*sides, ("n",)]], levels=levels)
        result = rewrite("stratify", g)
        assert naive.tree_counts(result, 6) == dict.fromkeys(naive.language(g, 6), 1), seed
        for word in sorted(naive.language(g, 5)):
            assert grouping(next(parse.trees(result, word))) == grouping(next(parse.trees(g, word))), seed


@pytest.mark.parametrize("screens", [False, True])
def test_a_witness_past_a_search_that_was_cut_short_is_in_one_language_only(screens):
    limits, past_the_search = Limits(max_work=8000 if screens else 80), 0
    for seed in range(150):
        g = naive.random_grammar(seed, useful=True)
        longer = Production(g.nonterminals[-1], tuple("abcab"[: 3 + seed % 3]))
        old, new = (
            Grammar([*(Production(*p[:2]) for p in g.productions), *more], limits=limits) for more in ([], [longer])
        )
        try:
            found = languages.compare(old, new, 7, screens=screens)
        except LimitError:
            continue
        if found.witness is not None:
            in_old, in_new = (found.witness in naive.language(own, len(found.witness)) for own in (old, new))
            assert (in_old, in_new, found.in_first) == (False, True, False)
            past_the_search += len(found.witness) > found.reached + 1
    assert past_the_search
