"""The one exception that bad input raises, in every layer."""


class GrammarError(Exception):
    """A fault in what an author wrote. The page runner adds the place and makes it a finding."""

    def __init__(self, message: str, *reasons: str, code: str = "syntax") -> None:
        super().__init__(message)
        self.message = message
        self.reasons = reasons
        self.code = code


class LimitError(GrammarError):
    """Work that would pass one of the configured limits."""

    def __init__(self, message: str, *reasons: str) -> None:
        super().__init__(message, *reasons, code="limit")
