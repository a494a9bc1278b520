"""Grammar values and algorithms. No text formats and no I/O."""
