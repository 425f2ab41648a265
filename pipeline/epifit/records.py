"""Typed values to JSON and back: the one way in which results are stored and published.

A dataclass becomes an object with its fields as keys. A field that defaults to None is left out
while it is None; any other None is written as null.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BeforeValidator, TypeAdapter

T = TypeVar("T")

# A float that is read back from a published file, where null stands for what is not finite.
Number = Annotated[float, BeforeValidator(lambda value: math.nan if value is None else value)]


def keyed(record: Any) -> dict[str, Any]:
    """A dataclass's fields by name."""
    return {
        field.name: value
        for field in fields(record)
        if (value := getattr(record, field.name)) is not None or field.default is not None
    }


def flat(entries: Mapping[str, Any]) -> dict[str, Any]:
    """With a column for each field of any entry that is a dataclass."""
    found: dict[str, Any] = {}
    for name, entry in entries.items():
        parts = keyed(entry) if is_dataclass(entry) else {}
        found |= {f"{name}_{key}": value for key, value in parts.items()} or {name: entry}
    return found


def plain(value: Any) -> Any:
    """The same value in the types of JSON."""
    if is_dataclass(value):
        value = keyed(value)
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def strict(value: Any) -> Any:
    """As `plain`, with null in place of NaN and infinity."""
    value = plain(value)
    if isinstance(value, dict):
        return {key: strict(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [strict(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def published(value: Any) -> bytes:
    """Strict JSON, for people and other programs."""
    return (json.dumps(strict(value), indent=1, ensure_ascii=False) + "\n").encode()


def stored(value: Any) -> bytes:
    """JSON that keeps NaN and infinity, for `restored` alone."""
    return json.dumps(plain(value)).encode()


def restored(kind: type[T], content: bytes) -> T:
    """Keys that `kind` has no field for are passed over. Any other misfit is a ValueError."""
    value: T = _adapter(kind).validate_python(json.loads(content))  # type: ignore[arg-type]
    return value


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
