"""Finds blocks and artefacts in Markdown, with their true lines, and runs the directives."""
