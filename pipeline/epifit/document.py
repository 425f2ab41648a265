"""YAML files that remember where each entry stands, so that errors can point at it.

Every scalar is read as text and the schema gives it its type. YAML's own guesses would turn the
region `01` into 1 and the compartment `N` or the key `on` into a boolean.
"""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from epifit.errors import InputError, listed, placed, suggest
from epifit.textfile import decode, read_bytes

MAX_MB = 1
MAX_ENTRIES = 100_000  # counted with aliases expanded
MAX_NESTING = 20


def _as_names(given: Any) -> Any:
    several = [given] if isinstance(given, str | int) else given
    return (
        [str(v) if isinstance(v, int) else v for v in several]
        if isinstance(several, list)
        else given
    )


Key = str | int
Names = Annotated[list[str], BeforeValidator(_as_names)]
# Plain text, or one text per language: {en: ..., id: ...}.
Text = Annotated[dict[str, str], BeforeValidator(lambda v: {"en": v} if isinstance(v, str) else v)]

_EXPECTED = {
    "string": "a single value",
    "dict": "`name: value` entries",
    "model": "`name: value` entries",
    "list": "a list such as [a, b]",
    "tuple": "a list such as [0, 1]",
    "missing": "two numbers, such as [0, 1]",
    "int": "a whole number",
    "float": "a number, with a point for decimals",
    "bool": "true or false",
}


class Section(BaseModel):
    """A part of a file with fixed keys. A bare value stands for the key named in `shorthand`."""

    model_config = ConfigDict(frozen=True, defer_build=True)
    shorthand: ClassVar[str | None] = None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if cls.shorthand and isinstance(given, str):
            return {cls.shorthand: given}
        known = [field.alias or name for name, field in cls.model_fields.items()]
        if isinstance(given, str):
            message = "Write `name: value` entries, with keys among {keys}"
            raise PydanticCustomError("bare", message, {"keys": listed(known)})
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in known:
                context = {"key": key, "remedy": suggest(key, known)}
                raise PydanticCustomError("unknown_key", "unknown key", context)
        return {key: value for key, value in given.items() if value is not None}


S = TypeVar("S", bound=Section)


def explained(failure: ValidationError) -> tuple[tuple[Key, ...], InputError]:
    """The first thing that a schema refused: where, and in plain words."""
    # Where a key takes several forms, the one that was read furthest is the one that was meant.
    errors = failure.errors()
    forms = [e for e in errors if e["loc"][: len(errors[0]["loc"]) - 1] == errors[0]["loc"][:-1]]
    first = (
        max(forms, key=lambda e: len(e["loc"]))
        if errors[0]["type"].endswith("_type")
        else errors[0]
    )
    keys, kind, context = first["loc"], first["type"], first.get("ctx", {})
    if kind == "unknown_key":
        key = context["key"]
        return (*keys, key), InputError(f"'{key}' is not a known key here", context["remedy"])
    if kind == "missing" and isinstance(keys[-1], str):
        return keys, InputError(f"'{keys[-1]}' is missing", "Add it.")
    if first["input"] is None:
        return keys, InputError("the value is empty", "Fill it in, or remove the key.")
    expected = _EXPECTED.get(kind.split("_")[0])
    problem = f"{str(first['input'])[:60]!r} does not fit"
    return keys, InputError(problem, f"Write {expected}." if expected else f"{first['msg']}.")


class Document:
    """One YAML file."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path = path
        self._lines: dict[tuple[Key, ...], int] = {}
        self._entries = 0
        text = decode(read_bytes(path, MAX_MB), path)[0] if text is None else text
        text = text.replace("\xa0", " ").replace("\r\n", "\n").replace("\r", "\n")
        text = "\n".join(line.rstrip() for line in text.split("\n"))
        try:
            root = yaml.compose(text, Loader=yaml.BaseLoader)
        except RecursionError:
            raise self._too_deep(()) from None
        except yaml.YAMLError as error:
            raise self._syntax_error(error) from None
        data = self._convert(root, ()) if root else None
        if not isinstance(data, dict):
            raise self.error((), "the file has no `key: value` entries", "See `epifit init`.")
        self.data: dict[str, Any] = data

    def place(self, keys: tuple[Key, ...]) -> str:
        """The file, line and entry of the nearest part of `keys` that the file has."""
        while keys and keys not in self._lines:
            keys = keys[:-1]
        if not keys:
            return str(self.path)
        return f"{self.path}, line {self._lines[keys]} ({'.'.join(map(str, keys))})"

    def error(self, keys: tuple[Key, ...], problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.place(keys))

    def at(self, *keys: Key) -> AbstractContextManager[None]:
        return placed(self.place(keys))

    def validate(self, schema: type[S]) -> S:
        try:
            return schema.model_validate(self.data)
        except ValidationError as failure:
            keys, error = explained(failure)
            raise error.at(self.place(keys)) from None

    def _convert(self, node: yaml.Node, keys: tuple[Key, ...]) -> Any:
        self._entries += 1
        if self._entries > MAX_ENTRIES:
            raise self.error(
                keys[:1],
                f"with its aliases expanded, the file passes the limit of {MAX_ENTRIES} entries",
                "Use fewer aliases.",
            )
        if len(keys) > MAX_NESTING:
            raise self._too_deep(keys[:1])
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys)
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*keys, i)) for i, item in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        return None if not node.style and node.value in ("", "~", "null") else node.value

    def _mapping(self, node: yaml.MappingNode, keys: tuple[Key, ...]) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise self.error(keys, "a key must be a single name", "Remove the brackets.")
            key, line = key_node.value, key_node.start_mark.line + 1
            if key == "<<" and isinstance(value_node, yaml.MappingNode):
                merged |= self._convert(value_node, (*keys, key))
                continue
            # Inside {...}, YAML ends a value at the comma of `normal(0, 1)`: put it together again.
            last = next(reversed(own), "")
            if node.flow_style and _is_open(own.get(last)) and value_node.value == "":
                own[last] += f", {key}"
                continue
            earlier = self._lines.get((*keys, key))
            self._lines[(*keys, key)] = line
            if key in own:
                problem = f"'{key}' is given twice (first on line {earlier})"
                raise self.error((*keys, key), problem, "Keep one of the two.")
            if node.flow_style and value_node.value == "" and key[:1].isdigit():
                problem = f"'{own.get(last)},{key}' is cut at its comma"
                raise self.error((*keys, key), problem, "Write decimals with a point.")
            own[key] = self._convert(value_node, (*keys, key))
        return merged | own

    def _too_deep(self, keys: tuple[Key, ...]) -> InputError:
        problem = f"entries are nested deeper than the limit of {MAX_NESTING}"
        return self.error(keys, problem, "Check for an alias that contains itself.")

    def _syntax_error(self, error: yaml.YAMLError) -> InputError:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", "")
        return InputError(
            f"this is not valid YAML ({cause})",
            "Indent with spaces, not tabs; close every bracket; and put quotes round text that "
            "holds a colon.",
            f"{self.path}, line {mark.line + 1}" if mark else str(self.path),
        )


def _is_open(value: object) -> bool:
    return isinstance(value, str) and value.count("(") > value.count(")")
