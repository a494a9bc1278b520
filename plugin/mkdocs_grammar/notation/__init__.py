"""Text to values: rules, symbols, sets, tables and trees, as authors type them."""
