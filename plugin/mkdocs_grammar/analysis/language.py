"""The sentences of a grammar, length by length: for listing, comparing and finding ambiguity."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .errors import LimitError
from .grammar import Grammar, Production, Symbols, cached
from .graphs import components, reach
from .limits import Budget
from .problems import corners
from .shortest import contexts, lengths, productive_rules, shortest_string, surroundings

DEFAULT_LENGTH = 12
#: Enumeration recurses once for each token, so this bounds the depth.
LONGEST = 200


class Alphabet:
    """One character for each terminal, since strings join and hash faster than tuples."""

    def __init__(self, terminals: Iterable[str] = ()) -> None:
        self._codes: dict[str, str] = {}
        self.encode(terminals)

    def encode(self, tokens: Iterable[str]) -> str:
        return "".join(self._codes.setdefault(t, chr(len(self._codes))) for t in tokens)

    def decode(self, word: str) -> Symbols:
        names = list(self._codes)
        return tuple(names[ord(c)] for c in word)


@cached
def _binary(g: Grammar) -> Grammar:
    """The same trees from right sides of at most two symbols, without a written end marker."""
    rules = [Production("\0", (g.start,)), Production("\0\0", ("\0",))]  # so that no rule looks augmented
    for k, p in enumerate(p for ps in productive_rules(g).values() for p in ps):
        lhs, rhs = p.lhs, tuple(s for s in p.rhs if s != g.end)
        for cut in range(len(rhs) - 1, 1, -1):
            rules.append(Production(lhs, (f"\0{k}.{cut}", rhs[cut])))
            lhs = rules[-1].rhs[0]
        rules.append(Production(lhs, rhs[:2]))
    if g.start not in lengths(g):
        rules = [Production("\0", ("\0",))]
    return Grammar(rules, "\0", "\0end", limits=g.limits)


class Enumerator:
    def __init__(self, g: Grammar, alphabet: Alphabet, budget: Budget) -> None:
        self.g = _binary(g)
        self.alphabet = alphabet
        self.budget = budget
        self.least = lengths(self.g)
        self._words: dict[tuple[str, int], set[str]] = {}
        self._chains: dict[str, list[Production]] = {}

    def sentences(self, length: int) -> set[str]:
        if length > LONGEST:
            raise LimitError(f"sentences are searched up to length {LONGEST}", "lower max-length=")
        return self.words(self.g.start, length)

    def words(self, symbol: str, length: int) -> set[str]:
        if length < self.least.get(symbol, length + 1):
            return set()
        if symbol not in self.g.rules:
            return {self.alphabet.encode([symbol])} if length == 1 else set()
        if length == 0:
            return {""}
        if (symbol, length) not in self._words:
            found: set[str] = set()
            for p in self._through_chains(symbol):
                self.budget.spend()
                if length == 1:
                    found.update(self.alphabet.encode([s]) for s in self._lone_terminals(p))
                elif len(p.rhs) == 2:
                    left, right = (max(1, self.least[s]) for s in p.rhs)
                    for cut in range(left, length - right + 1):
                        found.update(self._joined(p, cut, length))
            self._words[symbol, length] = found
        return self._words[symbol, length]

    def _lone_terminals(self, p: Production) -> list[str]:
        return [s for s in p.rhs if s not in self.g.rules and sum(self.least[x] for x in p.rhs) == 1]

    def _through_chains(self, symbol: str) -> list[Production]:
        """The productions of every B with `symbol` ⇒* B. Taking these at once avoids all cycles."""
        g = self.g
        if symbol not in self._chains:
            below = reach([symbol], lambda a: [p.rhs[i] for p in g.rules[a] for i in corners(g, p, True)])
            self.budget.spend(5 * len(below))
            self._chains[symbol] = [p for a in below for p in g.rules[a]]
        return self._chains[symbol]

    def _joined(self, p: Production, cut: int, length: int) -> list[str]:
        left, right = p.rhs
        if cut < self.least[left] or length - cut < self.least[right]:
            return []
        if right not in self.g.rules and length - cut > 1:
            return []
        heads = self.words(left, cut)
        ends = self.words(right, length - cut) if heads else ()
        self.budget.spend(1 + len(heads) * len(ends))
        return [head + end for head in heads for end in ends]

    def made_twice(self, symbol: str, length: int) -> set[str]:
        """The words of `symbol` that two of its productions, or two cuts of one, both make."""
        seen: set[str] = set()
        twice: set[str] = set()
        for p in self.g.rules[symbol]:
            if len(p.rhs) == 2:
                ways: list[Iterable[str]] = [self._joined(p, cut, length) for cut in range(length + 1)]
            else:
                ways = [self.words(p.rhs[0], length) if p.rhs else [""] * (length == 0)]
            for words in ways:
                twice.update(seen.intersection(words))
                seen.update(words)
        return twice


class Search(NamedTuple):
    """The outcome of a bounded search."""

    witness: Symbols | None
    #: The greatest length that was searched in full.
    reached: int
    #: In a comparison: whether the first language is the one that has the witness.
    in_first: bool = True


def compare(one: Callable[[int], set[str]], other: Callable[[int], set[str]], alphabet: Alphabet,
            max_length: int, ignore_empty: bool = False) -> Search:  # fmt: skip
    """A shortest sentence that only one of two languages has."""
    compared = 0
    reached = -1
    for length in range(int(ignore_empty), max_length + 1):
        try:
            ours, theirs = one(length), other(length)
        except LimitError:
            if not compared:
                raise
            break
        if ours != theirs:
            word = min(ours ^ theirs)
            return Search(alphabet.decode(word), length - 1, word in ours)
        compared += len(ours)
        reached = length
    return Search(None, reached)


def search_length(g: Grammar, given: int | None) -> int:
    """How far to look. By default at least past the shortest sentence, or agreement would be vacuous."""
    shortest = lengths(g).get(g.start, 0) - g.writes_end
    if given is not None and given < shortest:
        raise LimitError(f"no sentence is as short as max-length={given}", f"the shortest has {shortest} tokens")
    return given if given is not None else DEFAULT_LENGTH if shortest <= DEFAULT_LENGTH else shortest + 4


def difference(g: Grammar, other: Grammar, max_length: int, ignore_empty: bool = False, share: int = 1) -> Search:
    """With a `share` of n, the search ends after one n-th of max_work."""
    limits = g.limits._replace(max_work=g.limits.max_work // share)
    alphabet, budget = Alphabet(g.terminals), Budget(limits, "comparing the languages")
    ours, theirs = (Enumerator(x, alphabet, budget).sentences for x in (g, other))
    return compare(ours, theirs, alphabet, max_length, ignore_empty)


def covering_sentences(g: Grammar) -> Iterator[Symbols]:
    """A shortest sentence for each production at each place where it can be used."""
    rules = productive_rules(g)
    for a in contexts(g):
        before, after = surroundings(g, a)
        for p in rules[a]:
            sides = ((*p.rhs[:k], *q.rhs, *p.rhs[k + 1 :]) for k, b in enumerate(p.rhs) for q in rules.get(b, ()))
            for side in (p.rhs, *sides):
                yield tuple(t for t in (*before, *shortest_string(g, side), *after) if t != g.end)


def longest_sentence(g: Grammar) -> int | None:
    """The greatest length of a sentence; None if the language is infinite, and -1 if it is empty."""
    useful = contexts(g)
    rules = {a: productive_rules(g)[a] for a in useful}
    most = dict.fromkeys(g.terminals, 1) | {g.end: 0}
    for group in components({a: [s for p in ps for s in p.rhs if s in rules] for a, ps in rules.items()}):
        inside = set(group)
        sides = [p.rhs for a in group for p in rules[a]]
        size = max(sum(most[s] for s in rhs) for rhs in sides if inside.isdisjoint(rhs))
        most |= dict.fromkeys(group, size)
        if any(sum(most[s] for s in rhs) > size for rhs in sides):
            return None
    return most.get(g.start, -1)


def shortest_sentences(g: Grammar, count: int, max_length: int | None) -> tuple[list[Symbols], bool]:
    """Up to `count` sentences, shortest first, and whether they are the whole language."""
    alphabet = Alphabet(g.terminals)
    enumerator = Enumerator(g, alphabet, Budget(g.limits, "listing sentences", "lower count="))
    longest = longest_sentence(g)
    found: list[str] = []
    length = 0
    while len(found) < count and all(bound is None or length <= bound for bound in (longest, max_length)):
        found += sorted(enumerator.sentences(length))
        length += 1
    whole = longest is not None and length > longest and len(found) <= count
    return [alphabet.decode(word) for word in found[:count]], whole


@cached
def ambiguous_sentence(g: Grammar, max_length: int) -> Search:
    """A shortest sentence with two trees. Two trees first differ at some node, which makes one word twice."""
    alphabet = Alphabet(g.terminals)
    enumerator = Enumerator(g, alphabet, Budget(g.limits, "the search for ambiguity"))
    binary = enumerator.g
    for total in range(min(max_length, LONGEST) + 1):
        try:
            for symbol, context in contexts(binary).items():
                length = total - context.size
                if length >= enumerator.least[symbol] and (twice := enumerator.made_twice(symbol, length)):
                    before, after = surroundings(binary, symbol)
                    return Search(before + alphabet.decode(min(twice)) + after, total - 1)
        except LimitError:
            if total <= enumerator.least[binary.start]:
                raise
            return Search(None, total - 1)
    return Search(None, min(max_length, LONGEST))
