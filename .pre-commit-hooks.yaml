- id: mkdocs-grammar
  name: mkdocs-grammar check
  description: Check hand-written sets, tables, traces and trees against their grammars
  entry: mkdocs-grammar check
  language: python
  types: [markdown]
  require_serial: true
