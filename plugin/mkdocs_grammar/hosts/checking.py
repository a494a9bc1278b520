"""The commands `check` and `audit`."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from ..document.caches import clear_page_caches
from ..pages import files
from ..pages.placeholders import without_output
from ..pages.runner import Runner
from ..pages.site import Page
from ..report import output as report
from ..report.findings import Finding, ReadError, finding_of
from ..report.places import Line
from ..report.verdicts import Entry
from .project import MARKDOWN
from .targets import Finder, Target, find_again
from .workers import for_each

#: The directives by which a page may take something from another file.
_TIES = ("use", "include", "assert")


class Tally(NamedTuple):
    """What became of some files."""

    findings: Sequence[Finding] = ()
    artefacts: Sequence[Entry] = ()
    checked: int = 0
    wrong: int = 0
    has_blocks: bool = False


def _total(tallies: Sequence[Tally]) -> Tally:
    """A snippet that several pages include counts once."""
    return Tally(
        list(dict.fromkeys(finding for one in tallies for finding in one.findings)),
        list(dict.fromkeys(entry for one in tallies for entry in one.artefacts)),
        sum(one.checked for one in tallies),
        sum(one.wrong for one in tallies),
    )


def _source_of(targets: Sequence[Target], name: str) -> list[str]:
    known = ((site, path if name == own else site.paths.get(name)) for site, path, own, _ in targets)
    site, path = next(((site, path) for site, path in known if path), (None, None))
    try:
        return [line.raw for line in site.lines(path or Path(name), name)] if site else []
    except ReadError:
        return []


def _add_to_job_summary(findings: Sequence[Finding], summary: str) -> None:
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with open(path, "a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(report.as_job_summary(findings, summary))
        except OSError as error:
            click.echo(f"cannot write the job summary to {path}: {error.strerror}", err=True)


def _print(total: Tally, targets: Sequence[Target], output: str, summary: str, **counts: int) -> None:
    if output == "json":
        return click.echo(report.as_json(total.findings, total.artefacts, checked=total.checked, **counts))
    if output == "html":
        from ..report.html import as_html

        return click.echo(as_html(total.findings, total.artefacts, partial(_source_of, targets), len(targets)))
    for finding in sorted(total.findings, key=lambda f: f.severity != "note"):  # what needs work stays on the screen
        first, newline, rest = report.as_text(finding).partition("\n")
        colour = {"error": "red", "warning": "yellow"}.get(finding.severity)
        if output == "github":  # its log shows only an annotation's message, and a step keeps only ten
            click.echo(report.as_annotation(finding))
        click.echo(click.style(first, fg=colour, bold=True) + newline + rest)
    if output == "github":
        _add_to_job_summary(total.findings, summary)
    return click.echo(summary)


def _count(total: Tally, severity: str) -> int:
    return sum(finding.severity == severity for finding in total.findings)


def _status(total: Tally, strict: bool) -> int:
    return int(_count(total, "error") > 0 or (strict and _count(total, "warning") > 0))


class Draft(NamedTuple):
    path: Path
    name: str
    old: files.Saved
    new: files.Saved


def _save(drafts: Sequence[Draft], verb: str, only_diff: bool, to_stderr: bool) -> Tally:
    from difflib import unified_diff

    failures = []
    for path, name, old, new in (draft for draft in drafts if draft.old != draft.new):
        try:
            if only_diff:
                before, after = ([f"{line}\n" for line in s.text.removesuffix("\n").split("\n")] for s in (old, new))
                click.echo("".join(unified_diff(before, after, name, name)), nl=False, err=to_stderr)
            elif new.encode() == path.read_bytes():
                continue  # under another of its names
            elif old.encode() != path.read_bytes():
                raise OSError(0, f"writing it as {old.encoding} would change other bytes")
            else:
                files.replace(path, new.encode())
                click.echo(f"{verb}ed {name}", file=sys.stderr)
        except (OSError, UnicodeError) as error:
            cause = error.strerror if isinstance(error, OSError) else f"{old.encoding} lacks a character that it needs"
            failures.append(Finding(Line("", 1, name), "unwritable", f"cannot {verb} this file: {cause}"))
    return Tally(failures)


def _loaded(target: Target) -> Page:
    """With an error for each directive that a build would not run."""
    site, page = target.site, target.site.load(target.path, target.name)
    rest = without_output(page) if site.to_html and target.path not in (site.as_built or {}) else []
    if site.to_html and any("grammar" in line.text.lower() for line in rest):
        from ..pages.unprocessed import suspects_in, unprocessed

        if suspects := suspects_in(rest):
            page.errors += unprocessed(rest, suspects, site.to_html("\n".join(line.text for line in rest)), page)
    return page


def checked(target: Target, changed: frozenset[Path] = frozenset()) -> Tally:
    page = _loaded(target)
    if target.may_depend and not (page.needs or any(block.having(*_TIES) for block in page.blocks)):
        return Tally()
    outcome = Runner(target.site, page).run()
    if target.may_depend and all(path and path.resolve() not in changed for path in page.needs):
        return Tally()
    return Tally(outcome.findings, outcome.artefacts, outcome.checked, has_blocks=page.has_markup)


def _findings(target: Target) -> list[Finding]:
    return list(checked(target).findings)


def _fixed(targets: Sequence[Target]) -> list[Draft]:
    """One after another, since pages may share a snippet."""
    from ..pages.fixes import mend

    for target in (target for target in targets if not target.may_depend):
        mend(target.site, partial(_findings, target))
    found = []
    for site in dict.fromkeys(target.site for target in targets):
        drafts, site.drafts = site.drafts, {}
        names = {path: name for name, path in reversed(site.paths.items())}
        found += [Draft(path, names[path], site.saved(path, names[path]), new) for path, new in drafts.items()]
    return found


def _found(find: Callable[[], list[Target]]) -> tuple[list[Target], Tally]:
    try:
        return find(), Tally()
    except ReadError as error:
        return [], Tally([finding_of(error, error.place)])


def run_check(
    paths: Sequence[str],
    output: str,
    strict: bool,
    fix: bool,
    diff: bool,
    changed: bool,
    jobs: int | None,
    config_file: Path | None,
    encoding: str | None,
) -> int:
    finder = Finder(config_file, encoding)
    find = find_again(finder, paths, MARKDOWN, changed)
    targets, failed = _found(partial(finder.targets, paths, MARKDOWN, changed))
    unsaved = _save(_fixed(targets), "fix", diff, output != "text") if fix or diff else Tally()
    if fix and not diff and finder.has_run_mkdocs:
        targets, failed = _found(partial((finder := Finder(config_file, encoding)).targets, paths, MARKDOWN, changed))
    job = partial(checked, changed=frozenset(Path(path).resolve() for path in paths if changed))
    tallies = for_each(job, targets, find, 1 if finder.has_run_mkdocs else jobs)
    with_blocks = (target for target, tally in zip(targets, tallies, strict=True) if tally.has_blocks)
    notes = Tally([*finder.notes, *finder.missing_plugins(with_blocks)])
    # A page that several languages share counts once.
    distinct = {(target.path, *tally.findings): tally for target, tally in zip(targets, tallies, strict=True)}
    total = _total([failed, unsaved, notes, *distinct.values()])
    errors, warnings = _count(total, "error"), _count(total, "warning")
    summary = f"{total.checked} checked, {errors} error{'s' * (errors != 1)}, {warnings} warning{'s' * (warnings != 1)}"
    _print(total, targets, output, summary)
    return _status(total, strict)


def _is_unrelated(target: Target) -> bool:
    from ..audit.signs import may_be_about_parsing

    site, path, name, _ = target
    try:
        return not may_be_about_parsing(site.saved(path, name).text)
    except ReadError:
        return False  # loading it says why


def _free_last_page() -> None:
    """Its readings refer to one another, and are quickest to free while they are fresh."""
    clear_page_caches()
    gc.collect(0)


def _tally_of_audit(target: Target) -> Tally:
    from ..audit.pages import audit

    found = audit(target.site, page := _loaded(target))
    for chunk in page.chunks:
        chunk.forget()
    return Tally(found.findings, found.artefacts, found.checked, found.wrong)


def _audited(target: Target) -> Tally:
    if _is_unrelated(target):
        return Tally()
    tally = _tally_of_audit(target)
    _free_last_page()
    return tally


def _marked(target: Target) -> Draft | None:
    from ..audit.marking import mark

    site, path, name, _ = target
    if _is_unrelated(target) or path.suffix not in MARKDOWN or site.load(path, name).errors:
        return None
    old = site.saved(path, name)
    mark(site, path, name)
    _free_last_page()
    return Draft(path, name, old, site.drafts.pop(path))


def run_audit(
    paths: Sequence[str],
    output: str,
    strict: bool,
    mark: bool,
    diff: bool,
    jobs: int | None,
    config_file: Path | None,
    encoding: str | None,
) -> int:
    find = find_again(Finder(config_file, encoding, is_audit=True), paths, (*MARKDOWN, ".txt"))
    targets, failed = _found(find)
    drafts = for_each(_marked, targets, find, jobs) if mark or diff else []
    unsaved = _save(list(filter(None, drafts)), "mark", diff, output != "text") if drafts else Tally()
    total = _total([failed, unsaved, *for_each(_audited, targets, find, jobs)])
    unchecked = sum(entry.verdict == "unchecked" for entry in total.artefacts)
    summary = f"{total.checked} checked, {total.wrong} wrong, {unchecked} not checked"
    _print(total, targets, output, summary, wrong=total.wrong, unchecked=unchecked)
    return _status(total, strict)
