"""What all tables of the model file have in common."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    field_validator,
)

from ..errors import suggestion
from .brackets import unbracketed
from .units import quantity

_UNITS = {
    "kN/m": "q qx qy qz",
    "m": "spans bays_x bays_y storeys rigid_ends buckling_length restraints centre",
    "mm": "points holes diameters stirrup_diameters",
    "days": "ages",
}
LISTS = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
"""The unit of each key that takes several quantities."""


class Typed(tuple):
    """The values of a list that had a text in it, which remember how they were `typed`."""

    typed: Any


def _has_text(values: Any) -> bool:
    return isinstance(values, list | tuple) and any(isinstance(each, str) or _has_text(each) for each in values)


class Entry(BaseModel):
    """A table of the file. Keys that are Python keywords take a trailing underscore in code: `from_`, `class_`."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True, defer_build=True)

    @field_validator(*LISTS, mode="wrap", check_fields=False)
    @classmethod
    def _remember(cls, given: Any, read: ValidatorFunctionWrapHandler) -> Any:
        values, typed = read(given := unbracketed(given)), given.typed if isinstance(given, Typed) else given
        if isinstance(values, tuple) and _has_text(typed):
            values = Typed(values)
            values.typed = tuple(typed)
        return values

    def given(self) -> list[str]:
        """The keys that hold a value, as the file spells them."""
        stated = self.model_fields_set
        return [name.rstrip("_") for name, value in self if name in stated and value is not None]


def one_of(words: Any) -> BeforeValidator:
    """Accepts the words of a `Literal` in any letter case, and suggests the nearest to any other."""

    def squeeze(word: Any) -> str:
        return "".join(str(word).lower().replace("-", "").replace("_", "").split())

    known = {squeeze(word): word for word in get_args(words)}

    def match(value: Any) -> Any:
        if squeeze(value) not in known:
            raise ValueError(f'"{value!s:.60}" is not allowed here. {suggestion(str(value), map(str, known.values()))}')
        return known[squeeze(value)]

    return BeforeValidator(match)


def word_or_number(words: tuple[str, ...], unit: str, low: float, high: float) -> PlainValidator:
    """Accepts one of some words, or a quantity within bounds."""

    def read(value: Any) -> float | str:
        if isinstance(value, str) and value.strip().lower() in words:
            return value.strip().lower()
        try:
            number = quantity(value, unit)
        except ValueError:
            if isinstance(value, str) and any(map(str.isdigit, value)):
                raise
            number = -math.inf
        if not low <= number <= high:
            choices = ", ".join(f'"{word}"' for word in words)
            raise ValueError(f"must be {choices} or a number from {low:g} to {high:g}, not {value!r:.60}")
        return number

    return PlainValidator(read)


def readable_by(parser: Callable[[str], Any]) -> AfterValidator:
    """Keeps a text as it was typed, once the parser has accepted it."""

    def check(text: str) -> str:
        parser(text)
        return text

    return AfterValidator(check)


def _as_list(value: Any) -> Any:
    if isinstance(value := unbracketed(value), list | tuple):
        return value
    return value.tolist() if getattr(value, "ndim", 0) else (value,)


def _as_names(value: Any) -> Any:
    """A name may have square brackets of its own."""
    return (value,) if isinstance(value, str) else _as_list(value)


def _printable(text: str) -> str:
    if not text.replace("\u00a0", " ").isprintable():
        raise ValueError("holds a control character. Type it as one line of plain text.")
    return text


ONE_OR_MANY = BeforeValidator(_as_list)
TEXTS = WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}})
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_as_names), TEXTS]
Flag = StrictBool

RoleName = Literal["beam", "column", "slab", "wall", "truss"]
Role = Annotated[RoleName, one_of(RoleName)]
