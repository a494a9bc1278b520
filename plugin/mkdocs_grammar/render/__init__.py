"""The display model to HTML, SVG, text, Markdown, LaTeX and JSON."""
