"""A service's arguments, kept as JSON until approval, and put in words for the approver."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import Enum
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.module_loading import import_string

from core.web.figures import moment

# A datetime is a date too, so it comes first.
_TEMPORAL: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}


def packed(value: Any) -> Any:
    """A plain value as it is, and any other as a list that starts with its type."""
    if isinstance(value, Enum):
        return ["enum", _path_of(value), value.name]
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Decimal):
        return ["decimal", str(value)]
    for name, kind in _TEMPORAL.items():
        if isinstance(value, kind):
            return [name, value.isoformat()]
    if isinstance(value, Model):
        return ["row", value._meta.label, packed(value.pk)]
    if is_dataclass(value) or _is_named_tuple(value):
        return ["record", _path_of(value), packed(_parts_of(value))]
    if isinstance(value, Mapping):
        # As pairs, since PostgreSQL does not keep the order of an object's keys.
        return ["mapping", *([packed(key), packed(each)] for key, each in value.items())]
    if isinstance(value, list | tuple):
        return ["list", *map(packed, value)]
    raise TypeError(f"a controlled service cannot take a {type(value).__name__}")


def unpacked(stored: Any) -> Any:
    """Rows are read afresh."""
    if not isinstance(stored, list):
        return stored
    match stored:
        case ["enum", path, name]:
            return import_string(path)[name]
        case ["decimal", text]:
            return Decimal(text)
        case ["row", label, key]:
            return apps.get_model(label)._default_manager.get(pk=unpacked(key))
        case ["record", path, parts]:
            return import_string(path)(**unpacked(parts))
        case ["mapping", *pairs]:
            return {unpacked(key): unpacked(each) for key, each in pairs}
        case ["list", *items]:
            return [unpacked(each) for each in items]
    name, text = stored
    return _TEMPORAL[name].fromisoformat(text)


def in_words(arguments: Mapping[str, Any]) -> tuple[dict[str, str], list[dict[str, str]]]:
    """Each single value by its name, and a line for each record in a list of them."""
    values: dict[str, str] = {}
    lines: list[dict[str, str]] = []
    for name, value in arguments.items():
        if _is_record(value):
            values |= in_words(_parts_of(value))[0]
        elif isinstance(value, list | tuple) and value and all(map(_is_record, value)):
            lines += [in_words(_parts_of(each))[0] for each in value]
        else:
            values[name] = _text(value)
    return values, lines


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:,f}"
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    return "" if value is None else str(getattr(value, "label", value))


def _is_record(value: Any) -> bool:
    return isinstance(value, Mapping) or is_dataclass(value) or _is_named_tuple(value)


def _is_named_tuple(value: Any) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_asdict")


def _parts_of(record: Any) -> Mapping[str, Any]:
    if isinstance(record, Mapping):
        return record
    if _is_named_tuple(record):
        return record._asdict()
    return {each.name: getattr(record, each.name) for each in fields(record) if each.init}


def _path_of(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}"
