"""Finding rules that are typed in the text of a page, and not in a block: in lines, sentences and tables."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ..document.caches import page_cache
from ..document.chunks import Chunk, Cue
from ..document.forms import Form
from ..document.grids import Grid
from ..document.passages import Passage
from ..document.runs import CODE, MATH, STRESSED, Run, joined, said
from ..report.places import Line
from .arrows import AN_ARROW, ARROW, CJK
from .declared import is_declaration
from .layout import looks_like_rule
from .splitting import is_short

_NOT_A_RULE = Form(
    "an item, a step of a derivation, or a production with its set",
    r"⇒|=>|•|[:=]\s*\{[^{}A-Z]*\}\W*$(?<![|;])",
    yes=["S → a•B", "S ⇒ aB", "L → x R : { x }"],
    no=["S → a B | { L }", "B → { L }"],
)
_PROGRAM = Form(
    "a line of a program",
    r"^\W*[a-z_]\w+->[a-z_]\w+\s*(?:[=(.\[+]|->).*[;{]\s*(?://.*)?$|^\w+->\w\w+(?:\[.*\])? = .*(?:->|\w\().*;\s*(?://.*)?$",
    yes=["node->left = parse();", "S->next = A->next;"],
    no=["stmt->id=expr", "S->id = E ;"],
)
_CONTINUATION = Form(
    "more of the rule above",
    r"^\s*(?:(?:\(?\d+[.):]?\s+)?\||(?:\(?\d+[.):,]\s*)?(?:→|->)|;\s*$)",
    yes=["| a B", "3   | b", "-> c", ";"],
    no=["a | b", "; a remark"],
)
_FRAME = Form(
    "a brace round the rules, or a comment",
    r"^\s*(?:\S{1,12}\s*[=:]\s*)?[{}]\W?\s*$|^\s*(?://|#\s|/\*)|^[-=_*\s]{3,}$",
    yes=["P = {", "}", "// lists", "-----"],
    no=["B → {", "or else c"],
)
_REMARK = Form(
    "a remark after a rule",
    rf"\s\s\((?=[^()]*(?:[^\W\d]{{3,}} [^\W\d]|{CJK}))[^()]*\)\W*$|\s(?:←|<-|--\s).*[^\W\d]{{3}}.*"
    r"|(?<=[^\s→>=|])\s{3,}(?:[a-z]{2,} ){3}(?!.*\|).*|(?<=[^\s→>=|])\s{4,}L\(G.*"
    rf"|(?:[,;(]\s*)?(?<!['\"<])(?<!{CJK}){CJK}(?!{CJK}{{0,2}}\s*[A-Z]'?\s*{ARROW}.*\|).*",
    yes=["K -> K p J    (here K comes first)", "S → aS，其中 a 是终结符", "A → b  ← the base case"],
    no=["F → ( E )", "S →  ( expr )", "S → '如果' E"],
)
_WORDS_AFTER = Form(
    "words after a rule of single letters",
    r"[,;.]?\s+(?:<<connective>>\s+(?:\S+\s+)?[a-zа-я]{3,}(?!.*\|)|[a-z]{5,}!$)",
    yes=["a S b with string aabb", "a, where a is a letter", "a;  conflict!"],
    no=["with E do S", "E where D | x", "id !"],
)
_AFTER_A_WORD = Form(
    "a rule after a few words",
    rf"^(?:[^\W\d]+[ ,]+){{0,5}}?"
    rf"(?:[^\W\d]{{2,}}[ :,]+|(?:[^\s:→>|]+ ){{1,16}}[^\s:→>|]*:\s*|\W*{CJK}[^→>]{{0,40}}?[ :,]*)(?:G\S{{0,5}}:\s*)?"
    rf"(?=(?:[A-Z]\w?'*|<[^<>]+>)\s*{ARROW})",
    yes=[
        "文法 H -> m n H | t",
        "Given the grammar S -> aS | b",
        "设文法G[S]:S→a",
        "Try this one on your own at home: S → a",
    ],
    no=["S -> a", "Source -> Tokens"],
)
_WEAK_RULE = Form(
    "a rule with a colon or an equals sign",
    r"^\s*(?:\(?\d+[.)]\s*)?(?:(?:<[^<>]+>|[\w'-]+)\s*(?::|=|$)|[:|;])",
    yes=["exp : exp '+' exp", "S = a S", "| NUM"],
    no=["if (x) {", "a + b"],
)
_DOUBLE_RULE = Form(
    "a rule with a double arrow",
    r"^\s*(?:\(?\d+[.)]\s*)?([A-Z]\w*'*|<[^<>]+>)\s*(?:⇒|==?>)(?![*+⟦])(?:(?!⇒|=>|→|->)[^•={])+$",
    yes=["E ⇒ E + T | T", "1. <list> => x"],
    no=["S ⇒ aS ⇒ aa", "S ⇒* aa", "x => x + 1"],
)
_IN_BRACES = Form(
    "the productions of a tuple or a sentence, in braces",
    rf"(?<=[=,:\s])\{{\s*([A-Z]\w?'*\s*{ARROW}[^{{}}•]*[|,;][^{{}}•]*?)\s*\}}",
    yes=["G = ({S}, {a}, S, {S → aS, S → a})", "where P = {S → a | b}"],
    no=["I0 = {S → •a, S → •b}", "P = {S → a}"],
)
_ITEM_DOT = re.compile(r"\.\s*\w")
_LIST = re.compile(r"\{[^{}→>]+,[^{}→>]+\}")
_CUE = Cue(
    Form(
        "an arrow",
        r"→|⇒|- ?(?:>|&gt)|— ?(?:>|&gt)|– ?(?:>|&gt)|= ?(?:>|&gt)|:="
        r"|arrow|rarr|rArr|Rarr|RArr|\\(?:to\b|maps|implies)",
        yes=["A → a", "<a> ::= b | c", "A &rarr; a"],
        no=["A: b", "an array"],
    ),
    Form("a set after a name", r"[=:][\s$`*]*\\?(?:\{|lbrace)", yes=["N = {S, A}"], no=["x = 3"]),
    Form("a name in angle brackets that is defined", r"(?:>|&gt;)\W*=", yes=["<a> = b"], no=["a = b"]),
    in_fences=True,
)
_SIGN_OF_A_RULE = re.compile(r"[→>=|;{]")
_DANGLING_ARROW = re.compile(rf"{ARROW}$")
_PART_OF_AN_ARROW = re.compile("→|⇒|>|::=")
LEFT_SIDE = re.compile(rf"([A-Z]\w*'*|<[^<>]+>)\s*{ARROW}")
_CJK = re.compile(CJK)
_WIDEST_MARKER = 2
_STARTS_WITH_A_DOT = re.compile(rf"{ARROW}\s*\.\s*[A-Z]")
_NAME = re.compile(r"[A-Z]\w*'*|<[^<>]+>")


@dataclass(eq=False)
class Listing:
    """Rules that stand together."""

    passages: list[Passage]
    rules: list[Run] = field(default_factory=list)
    #: The sets of terminals and nonterminals above them.
    declarations: list[Run] = field(default_factory=list)
    #: Lines of the same fence that are no rules.
    strays: list[Run] = field(default_factory=list)
    #: Whether a sentence or a table about something else holds them, where they are often only quoted.
    is_mention: bool = False

    @property
    def place(self) -> Line:
        return self.rules[0].source

    @property
    def runs(self) -> list[Run]:
        return [*self.declarations, *self.rules]


def left_sides(listing: Listing) -> set[str]:
    return {head[1] for run in listing.rules if (head := LEFT_SIDE.search(run.text))}


@lru_cache(maxsize=4096)
def _is_rule(text: str) -> bool:
    if not looks_like_rule(text) or _PROGRAM.at(text):
        return False
    arrow = re.search(rf"{ARROW}|(?<=>)\s*:?=\s", text)
    return arrow is not None and not _NOT_A_RULE.find(text, arrow.end())


@page_cache(512)
def _left_side(run: Run) -> str:
    return AN_ARROW.split(run.text, 1)[0].strip().rpartition(" ")[2]


def _without_remark(run: Run) -> Run:
    arrow = AN_ARROW.search(run.text)
    has_cjk_names = _CJK.search(_left_side(run)) is not None
    start = arrow.end() + 1 if arrow else 1
    remarks = [] if has_cjk_names else [_REMARK.find(run.text, start)]
    words = _WORDS_AFTER.find(run.text, start) if is_short(_left_side(run)) else None
    remarks += (
        [words] if words and run.text[words.start() :].lstrip(",;. ").split()[0].islower() else []
    )  # iS is no word
    return run.cut(0, min((remark.start() for remark in remarks if remark), default=None))


def _mentioned(run: Run) -> list[Run]:
    """The rules of a sentence, if they are set apart from its words as code, mathematics or bold."""
    for style in (CODE | MATH, STRESSED):
        spans = run.styled(style)
        rules = [span for span in spans if _is_rule(span.text) and not _DANGLING_ARROW.search(span.text)]
        if rules:
            words = run.text
            for span in spans:
                words = words.replace(span.text, " ", 1)
            after_first = run.text[rules[0].position_in(run) :]
            has_words = re.search(rf"[^\W\d]{{3}}|\w\.\w\.|{CJK}|:$", words.strip().lstrip("(0123456789.)"))
            is_label = looks_like_rule(run.text) and words.strip().endswith(":") and not after_first.endswith(":")
            has_steps = any(re.search("⇒|=>", span.text) for span in spans)
            return rules if (has_words or has_steps) and not is_label else []
    return []


def _has_weak_arrows(passage: Passage) -> bool:
    """`:`, `:=` and `=` mean so much else that they count only if a whole fence reads as rules."""
    texts = [line.text for line in passage.lines if not _FRAME.at(line.text)] if passage.kind == "fence" else []
    if not texts or not all(map(_WEAK_RULE.at, texts)) or any(map(looks_like_rule, texts)):
        return False
    is_lettered = len(texts) > 1 and all(re.match(r"\W*\d*\W*[A-Z]'*\s*:?=[^{=]*$", text) for text in texts)
    return is_lettered or any(re.search(r"[|;]|>\s*:=", text) for text in texts)


def _has_double_arrows(passage: Passage) -> bool:
    """⇒ is the arrow of rules if it only ever follows one name, and there are alternatives or several names."""
    texts = [line.text for line in passage.lines if "⇒" in line.text or "=>" in line.text]
    heads = [_DOUBLE_RULE.at(text) for text in texts]
    if not heads or not all(heads) or any(_is_rule(line.text) for line in passage.lines):
        return False
    return any("|" in text for text in texts) or len({head[1] for head in heads if head}) > 1


def _in_table(passage: Passage, grid: Grid) -> Listing | None:
    """A column of rules, or a column of left sides beside one of right sides."""
    body = grid.rows[1:]
    numbers = [row[0] for row in body] if all(re.fullmatch(r"\W?[Rr]?\d+\W?", row[0].text) for row in body) else []
    first, *others = list(zip(*body, strict=True))[bool(numbers) :]
    if others and all(re.fullmatch(ARROW, cell.text) for cell in others[0]):
        others = others[1:]
    is_mention = bool(others)
    if all(_is_rule(cell.text) or _CONTINUATION.at(cell.text) for cell in first) and _is_rule(first[0].text):
        rules = list(first)
    elif len(others) == 1 and _are_sides(first, others[0]):
        rules, is_mention = [joined(pair, " → ") for pair in zip(first, others[0], strict=True)], False
    else:
        return None
    rules = [joined(pair) for pair in zip(numbers, rules, strict=True)] if numbers else rules
    return Listing([passage], [line for rule in rules for line in rule.lines], is_mention=is_mention)


def _are_sides(lefts: Sequence[Run], rights: Sequence[Run]) -> bool:
    names = {cell.text for cell in lefts}
    are_strings = not any(re.search(rf"^\{{|, |{ARROW}|{CJK}|(?:[a-z]{{3,}} ){{3}}", cell.text) for cell in rights)
    if not (len(lefts) > 1 and are_strings and all(map(_NAME.fullmatch, names))):
        return False
    used = {name for name in names if any(re.search(rf"{re.escape(name)}(?![a-z]{{2}}|\()", c.text) for c in rights)}
    return 2 * len(used) >= len(names)


def _goes_on_below(listing: Listing, passage: Passage, rule: Run) -> bool:
    """Paragraphs and list items may hold a rule each. But items may also be exercises, each with its own grammar."""
    last, first = listing.passages[-1], listing.rules[0]
    starts_again = _left_side(rule) == _left_side(first) and "|" in rule.text and "|" in first.text
    leaves_a_sublist = passage.depth < last.depth - _WIDEST_MARKER and "|" in rule.text
    is_next_exercise = (passage.marker and starts_again) or (passage.kind == "item" and leaves_a_sublist)
    return last.kind == passage.kind != "fence" and not (listing.is_mention or is_next_exercise)


def _goes_on_within(listing: Listing, rule: Run, after_words: bool) -> bool:
    """Within a fence, words may come between the rules."""
    above, name = listing.rules[-1], _left_side(rule)
    adds_an_alternative = name == _left_side(above) and "|" not in rule.text + above.text
    starts_afresh = name in map(_left_side, listing.rules) and not adds_an_alternative
    restarts = rule.number > above.number + 1 and name == _left_side(listing.rules[0]) != _left_side(above)
    return not (restarts or (after_words and (starts_afresh or listing.passages[-1].kind != "fence")))


def _without_gutter(lines: list[Run]) -> list[Run]:
    """Line numbers behind a bar, as an editor prints them."""
    if not (lines and lines[0].text.startswith("1")):
        return lines
    bare = []
    for number, line in enumerate(lines, 1):
        if not (gutter := re.match(rf"{number} *\| ", line.text)):
            return lines
        bare.append(line.cut(gutter.end()))
    return bare


class _Finder:
    def __init__(self, cued: Container[Chunk]) -> None:
        self.cued = cued
        self.found: list[Listing] = []
        self.open: Listing | None = None
        #: The lines since the last rule.
        self.gap: list[Run] = []
        self.declarations: list[Run] = []

    def close(self) -> None:
        if self.open and self.open.passages[-1].kind == "fence":
            self.open.strays += self.gap
        self.open, self.gap = None, []

    def goes_on_with(self, passage: Passage, rule: Run) -> bool:
        """Whether a rule belongs to the listing that is open."""
        if self.open is None:
            return False
        is_labelled = re.match(rf"\s*[^\W\d][^:→>\d]{{0,30}}:(?![:=])\s*\S+\s*{ARROW}", rule.text) is not None
        if is_labelled and not self.open.rules[-1].text.startswith(rule.text.partition(":")[0]):
            return False
        if self.open.passages[-1] is passage:
            return _goes_on_within(self.open, rule, bool(self.gap))
        return not self.gap and _goes_on_below(self.open, passage, rule)

    def add(self, passage: Passage, rule: Run, continues: bool = False) -> None:
        if not (continues or self.goes_on_with(passage, rule)):
            self.gap = [] if self.open and self.open.passages[-1] is passage else self.gap
            self.close()
        if self.open is None:
            self.open = Listing([passage], declarations=self.declarations)
            self.found.append(self.open)
        self.open.passages += [passage] * (self.open.passages[-1] is not passage)
        self.open.strays += self.gap
        self.open.is_mention = False
        self.open.rules.append(rule)
        self.gap, self.declarations = [], []

    def continues(self, passage: Passage, line: Run) -> bool:
        if self.open is None or self.gap:
            return False
        is_same = self.open.passages[-1] is passage
        after_a_bar = (
            is_same and line.is_indented and self.open.rules[-1].text.endswith("|") and not _is_rule(line.text)
        )
        return after_a_bar or (_CONTINUATION.at(line.text) is not None and (is_same or passage.kind != "fence"))

    def line(self, passage: Passage, line: Run, is_weak: bool) -> None:
        if _FRAME.at(line.text) and not is_weak:
            return
        if not (is_weak or _SIGN_OF_A_RULE.search(line.text) or (self.open and line.is_indented)):
            self.other(line)
            return
        line = line.cut(
            len(line.text) - len(line.text.lstrip("!★☆✓✔✗❌✅"))
        )  # marks of a hard exercise, or a good rule
        if is_weak or self.continues(passage, line):
            self.add(passage, _without_remark(line), self.open is not None and not self.gap)
        elif not _PART_OF_AN_ARROW.search(line.text):
            self.no_rule(line)
        elif (
            (braced := _IN_BRACES.find(line.text)) and braced.start() > len("P = ") and not _ITEM_DOT.search(braced[1])
        ):
            self.close()
            lists = [
                said(f"T = {own}", line.source) for own in _LIST.findall(line.text[: braced.start()]) if own.islower()
            ]
            self.found.append(Listing([passage], [line.cut(*braced.span(1))], lists[:1]))
        elif mentioned := _mentioned(line):
            self.other(line)
            self.found.append(Listing([passage], mentioned, is_mention=True))
        elif _is_rule((rule := _without_remark(line)).text):
            is_numbered = passage.marker and line is passage.lines[0]
            self.add(passage, joined([said(passage.marker, line.source), rule]) if is_numbered else rule)
        elif (words := _AFTER_A_WORD.at(line.text)) and _is_rule((rule := _without_remark(line.cut(words.end()))).text):
            self.close()
            self.add(passage, rule)
            self.found[-1].is_mention = True
        else:
            self.no_rule(line)

    def no_rule(self, line: Run) -> None:
        if is_declaration(line.text):
            self.declarations.append(line)
        else:
            self.other(line)

    def other(self, line: Run) -> None:
        self.gap += [line] * (self.open is not None)
        self.declarations = self.declarations if len(line.text.split()) < 4 else []

    def passage(self, passage: Passage) -> None:
        if not (self.open or self.declarations or passage.kind in ("table", "html") or passage.chunk in self.cued):
            return
        if self.open and (self.gap or self.open.passages[-1].kind == "fence" or not passage.lines):
            self.close()
        if passage.kind == "heading":
            self.close()
            for line in (line for line in passage.lines if "|" in line.text):
                self.line(passage, line, False)
            self.close()
            return
        is_weak = _has_weak_arrows(passage)
        if is_weak:
            self.close()
        is_double = _has_double_arrows(passage)
        has_items = any(_STARTS_WITH_A_DOT.search(line.text) for line in passage.lines)
        for line in _without_gutter(passage.lines):
            if has_items and re.search(rf"{ARROW}.*\.", line.text):
                self.close()
            elif is_double and _DOUBLE_RULE.at(line.text):
                self.add(passage, _without_remark(line))
            else:
                self.line(passage, line, is_weak)
        self.found += filter(None, (_in_table(passage, grid) for grid in passage.grids)) if not passage.lines else ()


def find_listings(passages: Sequence[Passage]) -> Iterator[Listing]:
    finder = _Finder(_CUE.among(passage.chunk for passage in passages))
    for passage in passages:
        finder.passage(passage)
    finder.close()
    yield from finder.found
