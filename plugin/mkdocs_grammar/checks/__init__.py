"""A hand-written artefact and a grammar to findings."""
