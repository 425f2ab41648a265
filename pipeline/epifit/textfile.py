"""A user's file as bytes or text, however it was saved."""

import codecs
import re
from pathlib import Path

from epifit.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """The file's content, if it exists and is within the size limit."""
    if not path.is_file():
        raise InputError("there is no such file", "Check its name and folder.", str(path))
    if path.stat().st_size > limit_mb * 2**20:
        raise InputError(
            f"the file is larger than the limit of {limit_mb} MB",
            "Keep only the part that the study needs.",
            str(path),
        )
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"the file cannot be read ({error.strerror})", "Check its permissions.", str(path)
        ) from None


def decode(raw: bytes, path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: the stated one, else UTF-8, UTF-16 or Windows-1252."""
    for name in [encoding] if encoding else _candidates(raw):
        try:
            text = raw.decode(name)
        except (UnicodeDecodeError, LookupError):
            continue
        if (
            name == "cp1252"
            and not encoding
            and re.search(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80", raw)
        ):
            mended = raw.decode(errors="replace")
            line = mended.count("\n", 0, mended.index("\ufffd")) + 1
            problem = "the file is UTF-8 but for a character on this line"
            raise InputError(
                problem, "Retype it, and save the file as UTF-8.", f"{path}, line {line}"
            )
        if "\0" not in text:
            # A final Ctrl-Z is the end-of-file mark of old Windows programs.
            return text.lstrip("\ufeff").rstrip("\x1a"), name
    raise InputError(
        f"the file is not {encoding or 'UTF-8, UTF-16 or Windows-1252'} text",
        "Save it again as UTF-8 text; or, if it is a table of another program, as CSV or xlsx.",
        str(path),
    )


def _candidates(raw: bytes) -> list[str]:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return [name]
    head = raw[:400]
    if head.count(0) > len(head) / 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]
