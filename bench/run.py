"""Runs the product beside its peers, and prints CPU ratios and peak memory.

Usage: python bench/run.py [GRAMMAR_FILE...]. Each figure is the least CPU time of several runs.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import mkdocs_grammar
from workloads import checked_page, course, generated_language, load, write_yacc

BIN = Path(sys.executable).parent
TASK = [sys.executable, str(Path(__file__).with_name("tasks.py"))]


def process(*command, cwd=None):
    """CPU seconds and peak MB of a whole process with its children, and its output."""
    with tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen(command, cwd=cwd, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed")
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read()


def whole(*command, cwd=None, runs=5):
    return min(process(*command, cwd=cwd)[:2] for _ in range(runs))


def task(*arguments):
    """A task times itself, so that imports and reading do not count."""
    _, memory, output = process(*TASK, *map(str, arguments))
    return float(output), memory


def row(work, peer, ours, theirs):
    print(
        f"| {work} | {peer} | {ours[0]:.4f} | {theirs[0]:.4f} | {theirs[0] / ours[0]:.1f} | {ours[1]:.0f} |", flush=True
    )


def builds(folder):
    build = (BIN / "mkdocs", "build", "-q")
    tables, typed, pictures = (course(folder / kind, kind) for kind in ("tables", "typed", "pictures"))
    row(
        "Cold build, 40 pages of tables",
        "typed tables",
        whole(*build, cwd=tables, runs=3),
        whole(*build, cwd=typed, runs=3),
    )
    if shutil.which("dot"):
        with_dot = whole(*TASK, "build_with_dot", cwd=pictures, runs=1)
        row("The same with pictures", "a `dot` process each", whole(*build, cwd=pictures, runs=2), with_dot)
    else:
        print("| The same with pictures | skipped: no `dot` | | | | |")
    row(
        "Blocks after one edit in `serve`",
        "blocks in the cold build",
        task("blocks", pictures, "warm"),
        task("blocks", pictures, "cold"),
    )
    imports = whole(sys.executable, "-c", "import mkdocs.commands.build", runs=9)
    for work, page in (
        ("a page of 8 grammars", tables / "docs" / "page00.md"),
        ("a page of checks", checked_page(tables)),
    ):
        row(f"`check` of {work}", "importing MkDocs", whole(BIN / "mkdocs-grammar", "check", page, runs=9), imports)


def language(path, folder):
    g, name = load(path), Path(path).stem
    row(f"LALR(1) table, {name}", "Lark", task("lalr", path), task("lark_lalr", path))
    row(f"FIRST and FOLLOW, {name}", "pyformlang", task("sets", path), task("pyformlang_sets", path))
    if not shutil.which("bison"):
        return print(f"| {name} against Bison | skipped: no `bison` | | | | |")
    shutil.copy(path, folder / "rules.txt")
    write_yacc(g, folder / "rules.y")
    bison = ("bison", "-Wnone", "-o", folder / "out.c", folder / "rules.y")
    claim = "not lalr" if task("conflicts", path)[0] else "lalr"
    (folder / "page.md").write_text(f"```grammar\n%include rules.txt\n%hide\n%assert {claim}\n```\n")
    row(
        f"`check` of `%assert {claim}`, {name}",
        "Bison",
        whole(BIN / "mkdocs-grammar", "check", "page.md", cwd=folder),
        whole(*bison),
    )
    if len(g.productions) < 1000:
        row(f"Canonical LR(1), {name}", "Bison", task("lr1", path), whole(*bison, "-Dlr.type=canonical-lr"))


def main():
    compileall.compile_dir(Path(mkdocs_grammar.__file__).parent, quiet=1)  # as pip does when it installs
    print("| Work | Peer | Ours, s | Peer's, s | Peer's ÷ ours | Our peak, MB |\n| --- | --- | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        builds(folder)
        for path in sys.argv[1:] or [generated_language(folder / "generated.txt")]:
            language(os.path.abspath(path), folder)
        row("One tree of 201 ambiguous tokens", "Lark's Earley", task("tree"), task("lark_tree"))
        for kind in ("ll", "lr"):
            row(
                f"Parsing 1,999 tokens, {kind.upper()}",
                "19,999 tokens",
                task("long_input", kind, 1000),
                task("long_input", kind, 10000),
            )
        small, large = (course(folder / f"pages{n}", "tables", n) for n in (10, 100))
        row("Blocks of 10 pages", "100 pages", task("blocks", small, "cold"), task("blocks", large, "cold"))


if __name__ == "__main__":
    main()
