"""The command `new`."""

import json
import re
import subprocess
from importlib import metadata
from pathlib import Path
from urllib.parse import unquote, urlsplit

import click

_COURSE = Path(__file__).parent.parent / "data" / "course"
_NAME = "mkdocs-grammar"


def _public(url: str) -> str:
    """Without a password or token, since the course is committed."""
    return re.sub(r"^(https?://)[^/]*@", r"\1", re.sub(r"^git@([^:]+):", r"https://\1/", url))


def _checkout_origin(folder: str) -> str | None:
    """Where a local clone came from, at the commit that its remote is known to have."""

    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", "-C", folder, *arguments], capture_output=True, text=True, check=True
        ).stdout.strip()

    try:
        url = _public(git("remote", "get-url", "origin")) if Path(folder, ".git").exists() else ""
        return f"git+{url}@{git('merge-base', 'HEAD', 'origin/HEAD')}" if url.startswith("https://") else None
    except (OSError, subprocess.CalledProcessError):
        return None


def own_requirement() -> str | None:
    """Where this copy was installed from (PEP 610). Its bare name could fetch a stranger's package."""
    try:
        origin = json.loads(metadata.distribution(_NAME).read_text("direct_url.json") or "")
    except (metadata.PackageNotFoundError, ValueError):
        return None
    url = _public(origin["url"])
    if vcs := origin.get("vcs_info"):
        url = f"{vcs['vcs']}+{url}@{vcs['commit_id']}"
    elif "dir_info" in origin:
        url = _checkout_origin(unquote(urlsplit(url).path)) or url
    return f"{_NAME} @ {url}" + f"#subdirectory={origin.get('subdirectory')}" * ("subdirectory" in origin)


def run_new(folder: Path, requirement: str | None) -> int:
    requirement = requirement or own_requirement()
    if not requirement:
        raise click.UsageError("cannot tell where this copy came from; give its git URL or wheel with --requirement")
    if "\n" in requirement:
        raise click.UsageError("--requirement takes one line")
    contents = {"requirements.txt": f"{requirement}\n".encode()}
    for source in sorted(path for path in _COURSE.rglob("*") if path.is_file()):
        name = source.relative_to(_COURSE).as_posix()
        contents["." * name.startswith("git") + name] = source.read_bytes()
    for name, data in contents.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if (folder / name).is_symlink() or (folder / name).exists():
                click.echo(f"kept    {folder / name}, which exists")
                continue
            with (folder / name).open("xb") as file:
                file.write(data)
        except OSError as error:
            raise click.ClickException(f"cannot write {folder / name}: {error.strerror}") from None
        click.echo(f"created {folder / name}")
    if "file:" in requirement:
        click.echo(
            "GitHub cannot reach the local path in requirements.txt: put a git URL there before you push.", err=True
        )
    elif "/" not in requirement:
        click.echo(
            f"{_NAME} is not on PyPI: a bare name in requirements.txt is safe only with your own index.", err=True
        )
    click.echo(f"Next: cd {folder} && mkdocs serve")
    return 0
