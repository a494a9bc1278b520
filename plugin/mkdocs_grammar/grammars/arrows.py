"""The arrows of rules, and the words for the empty string that need no evidence."""

import re

from ..document.runs import END_OVER, OVER

#: What may be written over or under an arrow.
LABEL = rf"(?:{OVER}[^{END_OVER}]{{0,80}}{END_OVER})"
ARROW = rf"(?:(?:->|-->|- >(?<=\w\s- >)(?=\S)|→|::=|—>|–>|=>|==>|⇒){LABEL}?)"
AN_ARROW = re.compile(ARROW)
EMPTY_WORDS = frozenset("ε λ Λ Ɛ eps epsilon Epsilon EPSILON EPS empty %empty lambda ^ '' \"\" ∈ ξ € \\e".split())
#: Han, kana and Hangul, which are written without spaces round a formula.
CJK = r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3]"
