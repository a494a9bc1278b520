"""The Markdown extension, the MkDocs plugin and the command line."""
