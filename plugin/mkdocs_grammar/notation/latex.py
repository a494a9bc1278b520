"""LaTeX as the plain text that it prints."""

import re

_GREEK = dict(
    zip(
        [
            "alpha",
            "beta",
            "gamma",
            "delta",
            "epsilon",
            "varepsilon",
            "zeta",
            "eta",
            "theta",
            "lambda",
            "mu",
            "pi",
            "rho",
            "sigma",
            "tau",
            "phi",
            "varphi",
            "omega",
            "Gamma",
            "Delta",
            "Lambda",
            "Sigma",
            "Phi",
            "Omega",
        ],
        "αβγδεεζηθλμπρστφφωΓΔΛΣΦΩ",
        strict=True,
    )
)
_SIGNS = {
    "→": "to rightarrow longrightarrow rarr mapsto xrightarrow",
    "⇒": "Rightarrow Longrightarrow implies rArr Rarr xRightarrow",
    "⇐": "Leftarrow Longleftarrow",
    "←": "leftarrow gets",
    "|": "mid vert textbar lvert rvert",
    "•": "cdot bullet centerdot textbullet cdotp",
    "…": "dots ldots cdots",
    "∪": "cup bigcup",
    "∩": "cap",
    "∅": "emptyset varnothing empty",
    "∈": "in",
    "∖": "setminus backslash",
    "⊆": "subseteq",
    "⊇": "supseteq",
    "*": "ast star",
    "×": "times",
    "÷": "div",
    "'": "prime",
    "<": "langle lt textless",
    ">": "rangle gt textgreater",
    "≤": "le leq",
    "≥": "ge geq",
    "≠": "ne neq",
    "{": "lbrace",
    "}": "rbrace",
    "[": "lbrack",
    "]": "rbrack",
    "(": "lparen",
    ")": "rparen",
    "∧": "wedge land",
    "∨": "vee lor",
    "¬": "neg lnot",
    "⊣": "dashv",
    "⊢": "vdash",
    "⊥": "bot perp",
    "↑": "uparrow",
    "✓": "checkmark",
    "$": "textdollar dollar",
    "#": "sharp",
    ":": "colon",
    "::=": "Coloneqq",
    ":=": "coloneqq",
    "   ": "quad qquad",
    " ": "space enspace thinspace",
    "\n": "newline cr",
    "": "left right big Big bigl bigr displaystyle hline nonumber notag rm bf it tt sf limits small",
}
_COMMANDS = _GREEK | {name: sign for sign, names in _SIGNS.items() for name in names.split()}
#: The first command above for each sign.
MATH_COMMANDS = {sign: name for name, sign in reversed(_COMMANDS.items())}
_WORDS = "text|textrm|textbf|textit|texttt|textsf|textsc|mbox"
_FONTS = f"{_WORDS}|mathrm|mathbf|mathit|mathtt|mathsf|operatorname|boldsymbol|bm"
_WRAPPERS = frozenset(f"{_FONTS}|underline|overline|boxed|mathcal|mathbb|mathbin|mathrel|mathord|emph".split("|"))
_ARGUMENT = r"\s*\{((?:[^{}]|\{[^{}]*\})*)\}"
_DROPPED = re.compile(
    r"\\begin\{(?:array|tabular|alignat\*?)\}(?:\s*\{[^{}]*\})?|\\(?:begin|end|color|textcolor|label|phantom)\{[^{}]*\}"
)
_STACKED = re.compile(rf"\\(?:overset|underset|stackrel){_ARGUMENT}|(?<=\\x[rR]ightarrow)(?:\[[^\]]*\])?{_ARGUMENT}")
_TOKEN = re.compile(r"\\([A-Za-z]+)|\\\\(?:\[\d[\w.]*\])?|\\(.)|[{}&~]", re.S)
#: A word in a font of its own, which therefore is one symbol.
STYLED_WORD = re.compile(rf"\\(?:{_FONTS})\s*\{{\s*([^\W\d_][\w-]+)\s*\}}")
COMMAND = re.compile(r"\\(?:[A-Za-z]{2,}|[{}$#,; ])")


def has_command(text: str) -> bool:
    return any(name in _COMMANDS or name in _WRAPPERS for name in re.findall(r"\\([A-Za-z]+)", text))


def from_latex(text: str) -> str:
    """The content of a formula. Commands that are not known stay, so that they cannot pass unseen."""
    text = re.sub(r"\s+(?=\\rangle)", "", re.sub(r"\\langle\s+", "<", _DROPPED.sub("", text)))
    text = re.sub(r"\\hspace\*?\{[^{}]*\}", "   ", re.sub(r"\\tag\{([^{}]*)\}", r"   (\1)", text))
    text = re.sub(r"\^\s*(?:\{\s*((?:\\prime\s*|')+)\}|(\\prime|'))", _primes, text)
    text = _STACKED.sub(_stacked, text)
    text = re.sub(r"((?:\\\w*[rR]ightarrow|[⇒→])\}?(?:\^\S)?)\s*_(?:" + _ARGUMENT + r"|[a-zA-Z]{1,2})", r"\1 ", text)
    text = re.sub(r"\\([A-Za-z]+)\s+(?=[{_^])", r"\\\1", text)
    text = re.sub(rf"\\(?:{_FONTS})\s*\{{\s*([^\W\d_]\w+)\s*\}}(?=\\(?:{_FONTS})\{{\w|[^\W_])", r"\1 ", text)
    return _TOKEN.sub(_printed, text)


def _primes(match: re.Match[str]) -> str:
    marks = match[1] or match[2]
    return "'" * (marks.count("prime") + marks.count("'"))


def _stacked(match: re.Match[str]) -> str:
    """What stands over an arrow matters only if it says "in several steps"."""
    label = match[1] or match[2] or ""
    return "*" if label.strip() in ("*", r"\ast", r"\star", "+") else ""


def _printed(match: re.Match[str]) -> str:
    if name := match[1]:
        return "" if name in _WRAPPERS else _COMMANDS.get(name, match[0])
    if sign := match[2]:
        return " " if sign in ",;: >" else "" if sign == "!" else sign
    return {"{": "", "}": "", "&": " ", "~": " "}.get(match[0], "\n")


def loose_commands(text: str) -> str:
    """Commands typed outside a formula, where braces and ampersands mean themselves."""
    text = re.sub(rf"\\(?:{_FONTS}|underline)\{{([^{{}}]*)\}}", r"\1", text)
    if re.search(r"\\(?:to|rightarrow|Rightarrow|mid)\b", text):  # a line cut out of a formula
        text = re.sub(
            r"&(?=\s*\\)|(?<=[a-z])\s*&(?!\w+;|&)|\\\\\s*$", " ", re.sub(r"(?<!\\)\{([^\w\s{}])\}", r" \1 ", text)
        )
        text = re.sub(r"\^\{?\\prime\}?", "'", text)
    text = re.sub(r"(?<!\\)\\[,;: ]", " ", text) if len(text.strip()) > 2 else text
    return re.sub(r"\\([A-Za-z]+)", lambda m: _COMMANDS.get(m[1], m[0]), text)
