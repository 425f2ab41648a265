"""A file's format, told from its content."""

import gzip
import io
import re
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from epifit.errors import InputError
from epifit.formats.dhis2 import read_dhis2
from epifit.formats.grid import MAX_FILE_MB, Grid, check_unpacked
from epifit.formats.parquet import read_parquet
from epifit.formats.text import read_text
from epifit.textfile import decode, read_bytes

_GZIP, _PARQUET, _ZIP, _XLS = b"\x1f\x8b", b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grids(
    path: Path, sheets: Sequence[str], encoding: str | None, skip_hidden: bool
) -> list[Grid]:
    raw = read_bytes(path, MAX_FILE_MB)
    if raw.startswith(_GZIP):
        raw = _unzipped(raw, str(path))
    if raw.startswith((_ZIP, _XLS)):
        from epifit.formats.workbook import read_workbook

        return read_workbook(path, raw, sheets, skip_hidden)
    if raw.startswith(_PARQUET):
        found = read_parquet(path, raw)
    else:
        text, used = decode(raw, path, encoding)
        del raw
        is_json = re.match(r"\s*(\{|\[\s*[\[{])", text[:1000])
        found = read_dhis2(path, text) if is_json else read_text(path, text, used, not encoding)
    return [replace(found, name=path.name.partition(".")[0])]


def _unzipped(raw: bytes, source: str) -> bytes:
    try:
        with gzip.open(io.BytesIO(raw)) as stream:
            whole = io.BytesIO()
            while piece := stream.read(2**24):
                check_unpacked(whole.tell() + len(piece), source)
                whole.write(piece)
        return whole.getvalue()
    except (OSError, EOFError, zlib.error) as error:
        problem = f"the gzip file is damaged ({error})"
        raise InputError(problem, "Download or pack it again.", source) from None
