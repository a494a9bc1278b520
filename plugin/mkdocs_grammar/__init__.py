"""Computed and checked grammars for MkDocs. The public Python API is `makeExtension`; the rest is private."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from markdown import Extension

__all__ = ["makeExtension"]


def makeExtension(**settings: Any) -> "Extension":
    """The Markdown extension. It is imported late, because the command line does not need Markdown."""
    from .hosts.extension import GrammarExtension

    return GrammarExtension(**settings)
