"""The files that a command is given, each with its project."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..pages.site import Site
from ..report.findings import Finding, note
from ..report.places import Line
from .configuration import Configuration, find_config, shown_path
from .project import MARKDOWN, is_well_known, load_site, pages_in, to_html

#: Plugins that neither add pages, nor take any away, nor change their Markdown.
_BYSTANDERS = """
    grammar search glightbox minify offline optimize privacy redirects social with-pdf section-index
    """.split()
_FOR_MKDOCS_ONLY = ("INHERIT", "hooks", "exclude_docs", "draft_docs")


class Target(NamedTuple):
    site: Site
    path: Path
    name: str
    #: Whether it counts only if it rests on a file that has changed.
    may_depend: bool = False


@dataclass
class Project:
    config: Configuration | None
    #: Its files as they are saved.
    saved: Site
    #: The site in each language, if MkDocs has read it.
    built: list[Site] = field(default_factory=list)

    def pages(self) -> list[Target]:
        if not self.built:
            return [Target(self.saved, path, self.saved.name_of(path)) for path in self.saved.sources()]
        return [Target(site, path, page.name) for site in self.built for path, page in (site.as_built or {}).items()]

    def targets_for(self, path: Path, name: str) -> list[Target]:
        """A file that is no page of the site still sees its names."""
        holders = [site for site in self.built if path in (site.as_built or {})]
        return [Target(site, path, site.name_of(path)) for site in holders] or [Target(self.saved, path, name)]


@dataclass
class Finder:
    config_file: Path | None
    encoding: str | None
    #: An audit runs nothing that a configuration names, and fetches nothing.
    is_audit: bool = False
    projects: dict[Path, Project] = field(default_factory=dict)
    by_folder: dict[Path, Project] = field(default_factory=dict)
    notes: list[Finding] = field(default_factory=list)

    def project_of(self, path: Path) -> Project:
        """Without a configuration, that is the working folder or the file's own."""
        if path.parent not in self.by_folder:
            self.by_folder[path.parent] = self._find_project(path)
        return self.by_folder[path.parent]

    def _find_project(self, path: Path) -> Project:
        file = self.config_file or find_config(path.parent)
        key = Path(os.path.abspath(file or (Path.cwd() if path.is_relative_to(Path.cwd()) else path.parent)))
        if key not in self.projects:
            config = Configuration(file) if file else None
            site = load_site(config, may_download=not self.is_audit) if config else Site(key, to_html=to_html)
            site.settings = site.settings._replace(encoding=self.encoding or site.settings.encoding)
            self.projects[key] = Project(config, site)
        return self.projects[key]

    def _needs_mkdocs(self, config: Configuration) -> bool:
        """Snippets count from the folder in which MkDocs is started."""
        is_started_elsewhere = (
            self.config_file and config.root != Path.cwd() and "pymdownx.snippets" in config.extensions
        )
        others = [name for name in config.extensions if not is_well_known(name) and name != "mkdocs_grammar"]
        others += [name for name in config.plugins if name not in _BYSTANDERS]
        is_plain = not (config.tags or others or is_started_elsewhere or any(map(config.values.get, _FOR_MKDOCS_ONLY)))
        return not is_plain and config.path.suffix != ".toml" and not self.is_audit

    def _rehearse(self, project: Project, config: Configuration) -> None:
        from .rehearsal import CannotLoad, rehearse

        try:
            project.built = rehearse(config, Path.cwd() if self.config_file else config.root, self.encoding)
        except CannotLoad as error:
            message = "the pages are checked as they are saved, since MkDocs cannot load this configuration here"
            self.notes.append(note(Line("", 1, shown_path(config.path)), "unchecked", message, str(error)))
        else:
            first = project.built[0]
            project.saved = replace(project.saved, as_built=first.as_built, paths=dict(first.paths), sources=tuple)

    def _with_neighbours(self, named: dict[Path, str]) -> list[Target]:
        """%use also sees the other files that were named, and without a site, their neighbours."""
        found = [own for path, name in named.items() for own in self.project_of(path).targets_for(path, name)]
        for site in (project.saved for project in self.projects.values()):
            own = [target.path for target in found if target.site is site]
            site.sources = partial(_sources, site, site.sources, own)
        return found

    def targets(self, paths: Sequence[str], suffixes: tuple[str, ...], changed: bool = False) -> list[Target]:
        """With `changed`, the paths may be any files, and the pages that may rest on them are given too."""
        named: dict[Path, str] = {}
        for given in map(Path, paths):
            for path in pages_in(given, suffixes) if given.is_dir() else [given]:
                named.setdefault(Path(os.path.abspath(path)), path.as_posix())
        nearest = self.config_file or find_config(Path.cwd()) if changed or not paths else None
        if not (paths or nearest or changed):
            raise click.UsageError("there is no mkdocs.yml here; name the files or folders to check")
        for path in (*named, *filter(None, [nearest])):
            self.project_of(path)
        for project in self.projects.values():
            if project.config and self._needs_mkdocs(project.config):
                self._rehearse(project, project.config)
        if changed:
            return self._after_change(named, suffixes)
        found = self._with_neighbours(named) if paths else next(iter(self.projects.values())).pages()
        if not found:
            raise click.UsageError(f"there is no Markdown file in {', '.join(paths) or 'the docs folder'}")
        return found

    def _after_change(self, named: dict[Path, str], suffixes: tuple[str, ...]) -> list[Target]:
        pages = {path: name for path, name in named.items() if path.suffix.lower() in suffixes}
        found = self._with_neighbours(pages)
        for project in self.projects.values():
            files = project.config.files if project.config else ()
            has_new_settings = any(path in files or path.name == ".meta.yml" for path in named)
            others = (own for own in project.pages() if own.path not in pages)
            found += {own[:2]: own._replace(may_depend=not has_new_settings) for own in others}.values()
        return found

    @property
    def has_run_mkdocs(self) -> bool:
        return any(project.built for project in self.projects.values())

    def missing_plugins(self, with_blocks: Iterable[Target]) -> list[Finding]:
        message = "the plugin is not in this configuration, so a build of the site checks nothing"
        advice = "add grammar to its plugins, or for Zensical add mkdocs_grammar to its markdown_extensions"
        sites = {target.site for target in with_blocks}
        return [
            note(Line("", 1, shown_path(own.config.path)), "unchecked", message, advice)
            for own in self.projects.values()
            if own.config and not own.config.has_the_plugin and not sites.isdisjoint([own.saved, *own.built])
        ]


def _sources(site: Site, pages: Callable[[], Iterable[Path]], named: list[Path]) -> list[Path]:
    folders = [] if site.docs or len(named) != 1 else [named[0].parent]
    return [*pages(), *named, *(path for own in folders for path in sorted(own.iterdir()) if path.suffix in MARKDOWN)]


def find_again(finder: Finder, *arguments: Any) -> Callable[[], list[Target]]:
    """For another process, which can be sent only a finder that has found nothing yet."""
    return partial(replace(finder, projects={}, by_folder={}, notes=[]).targets, *arguments)
