"""Slow, obvious versions of the algorithms, and seeded random grammars. Nothing here shares code with the product."""

import random
from itertools import product

from mkdocs_grammar.analysis.grammar import Grammar, Level, Production


def grammar(text, **more):
    """From `A -> x y | z; B ->`, with spaces between all symbols."""
    rules = []
    for line in text.split(";"):
        lhs, sides = line.split("->")
        rules += [Production(lhs.strip(), tuple(side.split())) for side in sides.split("|")]
    return Grammar(rules, **more)


def random_grammar(seed, useful=False, terminals="abc", levels=False):
    rng = random.Random(seed)
    while True:
        names = "SABC"[: rng.randint(1, 4)]
        pool = names + terminals[: rng.randint(1, len(terminals))] + terminals[0]
        rules = dict.fromkeys(
            (a, tuple(rng.choices(pool, k=rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4]))))
            for a in names
            for _ in range(rng.randint(1, 3))
        )
        declared = [Level(rng.choice(["left", "right", "nonassoc"]), (t,)) for t in terminals if rng.random() < 0.8]
        rng.shuffle(declared)
        g = Grammar([Production(*rule) for rule in rules], levels=tuple(declared) if levels else ())
        if not useful or not useless(g):
            return g


def fixpoint(step):
    """Call `step`, which returns the size of what it has found, until that stops growing."""
    size = -1
    while size != (size := step()):
        pass


def useless(g):
    good, seen = set(g.terminals), {g.start}
    fixpoint(lambda: good.update([p.lhs for p in g.productions if good.issuperset(p.rhs)]) or len(good))
    live = [p for p in g.productions if good.issuperset(p.rhs)]
    fixpoint(lambda: seen.update([s for p in live if p.lhs in seen for s in p.rhs]) or len(seen))
    return set(g.nonterminals) - (good & seen)


def first_of(first, symbols):
    found = set()
    for symbol in symbols:
        own = first.get(symbol, {symbol})
        found |= own - {""}
        if "" not in own:
            return found
    return found | {""}


def first_follow(g):
    """ε is the empty string."""
    first, follow = ({a: set() for a in g.nonterminals} for _ in range(2))
    follow[g.start].add("$")

    def step():
        for p in g.productions:
            first[p.lhs] |= first_of(first, p.rhs)
            for i, symbol in enumerate(p.rhs):
                if symbol in follow:
                    rest = first_of(first, p.rhs[i + 1 :])
                    follow[symbol] |= (rest - {""}) | (follow[p.lhs] if "" in rest else set())
        return sum(map(len, [*first.values(), *follow.values()]))

    fixpoint(step)
    return first, follow


def language(g, limit):
    words = {a: set() for a in g.nonterminals}

    def step():
        for p in g.productions:
            made = {()}
            for symbol in p.rhs:
                made = {u + v for u in made for v in words.get(symbol, [(symbol,)]) if len(u) + len(v) <= limit}
            words[p.lhs] |= made
        return sum(map(len, words.values()))

    fixpoint(step)
    return words[g.start]


def tree_counts(g, limit, cap=50):
    """For each sentence its number of trees, or `cap` if that many or more."""
    counts = {a: {} for a in g.nonterminals}

    def step():
        for a, ps in g.rules.items():
            total = {}
            for p in ps:
                made = {(): 1}
                for symbol in p.rhs:
                    longer = {}
                    for (u, m), (v, n) in product(made.items(), counts.get(symbol, {(symbol,): 1}).items()):
                        if len(u) + len(v) <= limit:
                            longer[u + v] = longer.get(u + v, 0) + m * n
                    made = longer
                for word, n in made.items():
                    total[word] = min(cap, total.get(word, 0) + n)
            counts[a] = total
        return sum(sum(c.values()) for c in counts.values())

    fixpoint(step)
    return counts[g.start]


def strings(g, limit):
    return [w for n in range(limit + 1) for w in product(g.terminals, repeat=n)]


def is_parse_tree(g, tree, tokens):
    rules = {p[:2] for p in g.productions}
    inner = [n for n in tree.preorder() if n.production]
    legal = all((n.symbol, tuple(c.symbol for c in n.children)) in rules for n in inner)
    return legal and tree.symbol == g.start and tree.leaves() == tuple(tokens)


def canonical_lr1(g):
    """The states of an augmented grammar, as sets of (production, dot, lookahead)."""
    first, _ = first_follow(g)

    def close(items):
        found = set(items)
        work = list(found)
        for p, dot, ahead in work:
            for q in g.rules.get(p.rhs[dot], ()) if dot < len(p.rhs) else ():
                new = {(q, 0, t) for t in first_of(first, (*p.rhs[dot + 1 :], ahead))} - found
                found |= new
                work += new
        return frozenset(found)

    states = [close([(g.productions[0], 0, "$")])]
    for state in states:
        for symbol in {p.rhs[dot] for p, dot, _ in state if dot < len(p.rhs)}:
            target = close((p, dot + 1, t) for p, dot, t in state if p.rhs[dot : dot + 1] == (symbol,))
            if target not in states:
                states.append(target)
    return states
