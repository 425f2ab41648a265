"""The shipped studies, and writing a new study folder."""

from collections.abc import Mapping
from pathlib import Path

from epifit.errors import InputError, suggest

DEFAULT = "influenza-boarding-school"

_PACKAGE = Path(__file__).parents[1]
_CHECKOUT = _PACKAGE.parents[1]


def folders() -> dict[str, Path]:
    """A wheel carries the studies of data/ inside the package; a checkout does not."""
    roots = [_PACKAGE / "examples"] + [_CHECKOUT / "data"] * (_PACKAGE.parent.name == "pipeline")
    return {
        path.parent.name: path.parent
        for root in roots
        for path in sorted(root.glob("*/study.yaml"))
    }


def files(name: str) -> dict[str, bytes]:
    available = folders()
    if name not in available:
        raise InputError(f"there is no example '{name}'", suggest(name, available), "--example")
    return {
        path.name: path.read_bytes() for path in sorted(available[name].iterdir()) if path.is_file()
    }


def write_study(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Never replaces a file. The user's own table may already lie in the folder."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, not a folder", "Choose another name.", str(folder))
    for name, content in contents.items():
        path = folder / name
        if path.exists() and (name == "study.yaml" or path.read_bytes() != content):
            raise InputError(
                "the file exists already", "Choose another folder, or remove it.", str(path)
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        if not (folder / name).exists():
            (folder / name).write_bytes(content)
