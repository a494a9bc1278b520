from .hosts.cli import main

main(prog_name="mkdocs-grammar")
