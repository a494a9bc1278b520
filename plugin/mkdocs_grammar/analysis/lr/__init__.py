"""Bottom-up parsing: automata, lookaheads, tables, runs and conflict examples."""
