import pytest

from pages import block, checked, errors, run

MATCHED = "S -> M | U\nM -> if c then M else M | other\nU -> if c then S | if c then M else U"


@pytest.mark.parametrize(
    ("rules", "claim"),
    [
        ("S -> 0S | 1S | 1", "language: /(0|1)*1/"),
        ("S -> aSbb | abb", "language: a^n b^(2n) where n >= 1"),
        ("S -> aSc | B\nB -> aBb | ε", "language: a^i b^j c^k where i = j + k"),
        ("S -> aSa | bSb | c", "language: w c rev(w) where w in {a, b}*"),
        ("S -> 0S1S | 1S0S | ε", "language: w where w in {0, 1}*, count(w, 0) = count(w, 1)"),
        ("S -> AAAS | ε\nA -> 0 | 1", "language: w where w in {0, 1}*, len(w) mod 3 = 0"),
        ("S -> aSb | ε", "language: { aⁿbⁿ | n ≥ 0 }"),
        ("S -> AB\nA -> aA | a\nB -> bB | b", "language: a^n b^m where n, m >= 1"),
        ("S -> aSa | bSb | a | b | ε", "language max-length=8: w where w in {a,b}*, w = rev(w)"),
        ("S -> ( S ) | ε", "language: (^n )^n"),
        ("S -> a b S | ε", "language: (ab)^n"),
        ("L -> id | L + id", r"language: /id(\+id)*/"),
        ("S -> a S | b", "language: /a*b{1}/"),
        ("S -> a S | b", "not language: /a+b/"),
        ("S -> if c then S | if c then S else S | other", "ambiguous"),
        (MATCHED, "not ambiguous"),
        ("S -> aSa | bSb | ε", "not ambiguous"),
        ("E -> E + E | id", "not ambiguous: id + id"),
        ("S -> A S a | b\nA -> ε", "left-recursive"),
        ("S -> a b | a c", "not left-factored"),
        ("S -> A A | ε\nA -> a", "cnf"),
        ("S -> a S | b", "gnf"),
        ("S -> AaAb | BbBa\nA -> ε\nB -> ε", "ll1"),
        ("S -> AaAb | BbBa\nA -> ε\nB -> ε", "not slr"),
        ("S -> P x | Q y\nP -> ε | p\nQ -> ε | q", "slr"),
        ("S -> Aa | Bb\nA -> aAb | ab\nB -> aBbb | abb", "not lr1"),
        ("E -> E + E | id\n%left +", "not lalr"),
        ("E -> E + E | id\n%left +", "lalr resolved"),
        ("S -> T\nT -> a T E | z\nE -> ε", "accepts: aaaaz"),
        ("S -> a", "rejects: ε"),
        ("S -> E $\nE -> a E | ε\n%name marked\n%apply cnf", "equivalent marked"),
        ("%ebnf\nE -> E '+' E | ('-' | '!') E %prec U | [0-9]\n%left +\n%right U", "lalr resolved"),
        ("S -> a S | a\n%name right\n%apply gnf", "equivalent right"),
    ],
)
def test_a_true_claim_passes_and_its_opposite_fails(rules, claim):
    assert errors(block(rules, f"%assert {claim}")) == []
    opposite = claim[4:] if claim.startswith("not ") else f"not {claim}"
    assert [f.code for f in errors(block(rules, f"%assert {opposite}"))] == ["mismatch"]


@pytest.mark.parametrize(
    ("rules", "claim", "phrase"),
    [
        ("S -> AAA\nA -> aaA | ε", "language: w where w in {a}*, len(w) mod 3 = 0", "derives a a, which"),
        ("S -> aBc\nB -> aBb | ε", "language: a^n b^m c^k where m = n + k", "does not derive ε"),
        ("S -> (S) | ε", "ambiguous: ()()", "is not in the language"),
    ],
)
def test_a_false_claim_has_a_shortest_counterexample(rules, claim, phrase):
    [error] = errors(block(rules, f"%assert {claim}"))
    assert error.code == "mismatch" and phrase in error.message


def test_a_bounded_search_says_how_far_it_looked():
    [note] = run(block("S -> aSb | ε", "%assert language: a^n b^n")).findings
    assert note.severity == "note" and "up to length 12" in note.message


@pytest.mark.parametrize(
    "spec", ["__import__('os').system('x')", "a^n where", "a^n where n", "/(a/", "/*/", "a^", "a^n where N > 0"]
)
def test_a_malformed_language_is_a_syntax_error(spec):
    assert [f.code for f in errors(block("S -> a S | a", f"%assert language: {spec}"))] == ["syntax"]


@pytest.mark.parametrize(
    ("rules", "check", "result", "phrase"),
    [
        ("E -> E + T | T", "remove-left-recursion", "E -> T X\nX -> + T X | ε", None),
        (
            "S -> Aa | b\nA -> Ac | Sd | c",
            "remove-left-recursion",
            "S -> Aa | b\nA -> SdA' | cA'\nA' -> cA' | ε",
            "left-recursive",
        ),
        ("S -> S a | S b", "remove-left-recursion", "S -> X\nX -> a X | b X | ε", "gains"),
        ("S -> S a | T\nT -> T b T", "remove-left-recursion", "S -> T X\nX -> a X\nT -> b", "the sentence"),
        ("S -> iEtS | iEtSeS\nE -> b", "left-factor", "S -> iEtSX\nX -> eS | ε\nE -> b", None),
        ("S -> iEtS | iEtSeS\nE -> b", "left-factor", "S -> iEtSX\nX -> eS\nE -> b", "loses"),
        ("S -> aSb | ε", "cnf", "S -> A X | A B\nX -> S B\nA -> a\nB -> b", None),
        ("S -> E $\nE -> a | ε", "remove-epsilon", "S -> E $ | $\nE -> a", None),
        ("S -> E $\nE -> a | b", "remove-units", "S -> a $ | b", "the sentence"),
        ("S -> aSb | ε", "equivalent", "S -> aSb | ab", "loses the sentence ε"),
        ("S -> a | A\nA -> A b\nB -> b", "remove-useless", "S -> a\nB -> b", "cannot be reached"),
        ("E -> E + E | E * E | id\n%left +\n%left *", "stratify", "E -> E + T | T\nT -> T * id | id", None),
        (
            "E -> E + E | E * E | id\n%left +\n%left *",
            "stratify",
            "E -> E * T | T\nT -> T + id | id",
            "against the declared",
        ),
    ],
)
def test_a_rewrite_is_judged_by_property_and_language(rules, check, result, phrase):
    found = errors(checked(rules, check, f"```\n{result}\n```")[0])
    assert [phrase in f.message for f in found] == ([True] if phrase else [])
