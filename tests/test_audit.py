import gc

import pytest

from mkdocs_grammar.document.caches import clear_page_caches
from mkdocs_grammar.document.passages import Passage
from mkdocs_grammar.grammars.lexicon import Lexicon
from mkdocs_grammar.hosts.checking import run_audit
from pages import audited, checked, errors

GRAMMARS = "```\nS -> a S b | c\n```\n\nAnother one:\n\n- `E -> x R`\n- `R -> + E | ε`\n\n"


def verdicts(text):
    return [(f.place.number, f.code) for f in audited(text).findings]


def test_an_artefact_is_paired_by_its_symbols():
    table = "| | FIRST | FOLLOW |\n|-|-|-|\n| S | {a, c} | {b, $} |\n"
    assert (audited(GRAMMARS + table).checked, verdicts(GRAMMARS + table)) == (1, [])
    assert verdicts(GRAMMARS + table.replace("b, $", "b")) == [(12, "mismatch")]


def test_a_rewrite_is_checked_when_the_text_announces_it():
    page = "```\nL -> L , x | x\n```\n\n{}\n\n```\nL -> x M\nM -> , x | ε\n```\n"
    assert verdicts(page.format("After removing left recursion:")) == [(9, "mismatch")]
    assert verdicts(page.format("Now consider short lists.")) == []


def test_schematic_rules_and_prose_are_nothing():
    page = "A → Aα | β becomes A → βA'.\n\nSource → Tokens → Tree\n\nIf A → ε, add ε to FIRST(A).\n"
    assert (audited(page).checked, verdicts(page)) == (0, [])


def test_doubt_is_listed_with_the_marker_that_settles_it():
    [note] = audited(GRAMMARS + "| | FIRST |\n|-|-|\n| Q | {z} |\n").findings
    assert (note.severity, note.code) == ("note", "unchecked") and "check first" in note.reasons[0]
    assert verdicts("```\nS -> a S b | c\n```\n\nThis is wrong:\n\nFIRST(S) = {a, c, b}\nFOLLOW(S) = {b, $}") == [
        (7, "unchecked")
    ]


def test_working_that_is_completed_later_is_no_mistake():
    assert verdicts("```\nS -> a S b | c\n```\n\n- FOLLOW(S) = {$}\n- FOLLOW(S) = {$, b}\n") == []


def test_the_method_of_a_table_is_worked_out():
    rows = "| | a | $ | S |\n|-|-|-|-|\n| 0 | s2 | | 1 |\n| 1 | | acc | |\n| 2 | {} | r1 | |\n"
    for cell in ("r1", ""):
        result = audited("```\nS -> a\n```\n\n" + rows.format(cell))
        assert (result.checked, result.findings) == (1, [])


def test_a_rewrite_that_only_drops_rules_is_no_quotation():
    page = (
        "```\nS -> A b | a A | C\nA -> a\nC -> C d\n```\n\nAfter removing useless symbols:\n\n```\nS -> {}\nA ->"
        " a\n```\n"
    )
    assert (audited(page.format("A b | a A")).checked, verdicts(page.format("A b"))) == (1, [(10, "mismatch")])


def test_a_table_of_rounds_is_listed_as_not_checked():
    result = audited("""
        ```
        S -> a S | b
        ```

        | Round | Set      | Now |
        | ----- | -------- | --- |
        | 1     | FIRST(S) | {a} |
    """)
    assert [(f.code, f.place.number) for f in result.findings] == [("unchecked", 6)]


def test_rules_that_a_sentence_quotes_are_no_derivation():
    assert audited("```\nZ -> S\nS -> a S | c\n```\n\nThis follows from `Z -> S` and `S -> a S`.\n").artefacts == []


def test_a_short_chain_of_single_arrows_in_one_line_is_judged():
    for last, verdict in (("a c b", "right"), ("a a b", "wrong")):
        page = f"```\nS -> a S b | c\n```\n\nWe go `S -> a S b -> {last}` and so on.\n"
        assert [entry.verdict for entry in audited(page).artefacts] == [verdict]


def test_a_rule_that_a_sentence_names_twice_is_no_derivation():
    assert audited("这个文法里没有 P→Q，去掉 P→Q 以后不变。\n").checked == 0


def test_a_long_run_of_spaces_changes_no_verdict():
    gap = " " * 3000
    page = f"```\nS -> a S b{gap}| c\n```\n\n| | a | c |\n|-|-|-|\n| S | S -> a S b | S -> c{gap}x |\n"
    assert (
        [entry.verdict for entry in audited(page).artefacts]
        == [entry.verdict for entry in audited(page.replace(gap, "  ")).artefacts]
        != []
    )


def test_the_bounds_of_an_index_are_no_reductions():
    page = "A grammar may have `n` rules `S -> Bi ci` for `1 <= i <= n`, and\nalso `Bi -> dj Bi` for `1 <= j <= n`.\n"
    assert audited(page).artefacts == []


def test_a_trace_may_name_canonical_states_in_its_actions_alone():
    rows = [
        "$ | x y x y $ | s3", "$ x | y x y $ | s4", "$ x y | x y $ | reduce P -> y", "$ x P | x y $ | reduce P -> x P",
        "$ P | x y $ | s6", "$ P x | y $ | s7", "$ P x y | $ | reduce P -> y", "$ P x P | $ | reduce P -> x P",
        "$ P P | $ | reduce S -> P P", "$ S | $ | accept",
    ]  # fmt: skip
    table = "| Stack | Input | Action |\n|-|-|-|\n" + "".join(f"| {row} |\n" for row in rows)
    [entry] = audited("```\nS -> P P\nP -> x P | y\n```\n\n" + table).artefacts
    assert (entry.kind, entry.verdict) == ("lr1-trace", "right")


def test_a_union_in_a_subject_is_not_taken_for_epsilon():
    page = "```\nS -> A | B\nA -> a\nB -> b\n```\n\n```\nFIRST(A ∪ B) = {a}\nFIRST(B) = {b}\nFIRST(S) = {a, b}\n```\n"
    assert "right" not in [entry.verdict for entry in audited(page).artefacts]


def test_a_table_of_sets_is_no_ll_k_table_where_its_headers_read_as_terminals():
    rules = "```\nW -> L W | L\nL -> f | i | r | s | t | o | l | w\n```\n\n"
    table = "| | first | follow |\n|-|-|-|\n| W | {f, i, r, s, t, o, l, w} | {$} |\n"
    assert [(entry.kind, entry.verdict) for entry in audited(rules + table).artefacts] == [("first-follow", "right")]


@pytest.mark.parametrize(("count", "which"), [(3, "a shortest sentence"), (7, "a sentence")])
def test_a_rewrite_that_differs_only_past_a_short_search_is_wrong(count, which):
    """With nine digits, the sentences soon are too many to list."""
    digits, xs = " | ".join("123456789"), "x " * count
    old, new = f"L -> L D | L {xs}y | D\nD -> {digits}", f"L -> D M\nM -> D M | {xs}y y M | ε\nD -> {digits}"
    limited = "---\ngrammar: {max_work: 400000}\n---\n\n"
    unmarked = f"{limited}```\n{old}\n```\n\nAfter removing left recursion:\n\n```\n{new}\n```\n"
    marked = limited + checked(old, "remove-left-recursion", f"```\n{new}\n```")[0]
    for [finding] in (audited(unmarked).findings, errors(marked)):
        assert finding.reasons[0] == f"1 {xs}y is {which} that only the original grammar derives"


def test_an_audit_keeps_nothing_of_the_pages_that_it_has_finished(tmp_path):
    page = GRAMMARS + "| | FIRST | FOLLOW |\n|-|-|-|\n| S | {a} | {b, $} |\n\nS ⇒ a S b ⇒ a c b\n"
    for k in range(6):
        (tmp_path / f"{k}.md").write_text(page.replace("c", "cdefgh"[k]), "utf-8")

    def readings_alive():
        return sum(isinstance(own, Passage | Lexicon) for own in gc.get_objects())

    clear_page_caches()
    gc.collect()
    before = readings_alive()
    gc.disable()
    try:
        status = run_audit([str(tmp_path)], "json", False, False, False, 1, None, None)
        assert status == 1 and readings_alive() <= before
    finally:
        gc.enable()
