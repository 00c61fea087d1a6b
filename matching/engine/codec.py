"""Commands and events as lists that `json` can write: the type's name, then the fields."""

from collections.abc import Sequence
from typing import Any, get_args, get_origin

from core.refusals import Refusal
from matching.engine.commands import Command, NewOrder, StartDay
from matching.engine.events import Event, Fill


def _allowed_types(annotation: Any) -> tuple[type, ...]:
    origin = get_origin(annotation)
    return (origin,) if origin in (dict, list) else get_args(annotation) or (annotation,)


_COMMANDS = {kind.__name__: kind for kind in get_args(Command)}
_EVENTS = {kind.__name__: kind for kind in get_args(Event)}
_FIELD_TYPES = {
    kind: [_allowed_types(each) for each in kind.__annotations__.values()]
    for kind in _COMMANDS.values()
}
_NESTED = {
    kind: [
        (index, each)
        for index, each in enumerate(kind.__annotations__.values())
        if each in (NewOrder, Fill)
    ]
    for kind in (*_EVENTS.values(), Fill, NewOrder)
}


def encode(value: Command | Event) -> list[Any]:
    return [type(value).__name__, *value]


def decode_command(data: Any) -> Command:
    """Checks each field's type, as the engine does not: a float must never become a price."""
    try:
        name, *fields = data
        command = _COMMANDS[name](*fields)
    except (KeyError, TypeError, ValueError):
        raise _malformed("it is not a command's name followed by its fields") from None
    for field, value, allowed in zip(
        command._fields, command, _FIELD_TYPES[type(command)], strict=True
    ):
        if type(value) not in allowed:
            raise _malformed(f"{field} of {name} cannot be {value!r}", field)
    if isinstance(command, StartDay) and any(
        type(ticks) is not int for ticks in command.reference_ticks.values()
    ):
        raise _malformed("reference prices are whole numbers of ticks", "reference_ticks")
    return command


def decode_event(data: Sequence[Any]) -> Event:
    return _built(_EVENTS[data[0]], data[1:])


def _built(kind: Any, data: Sequence[Any]) -> Any:
    fields = list(data)
    for index, inner in _NESTED[kind]:
        fields[index] = _built(inner, fields[index])
    return kind(*fields)


def _malformed(cause: str, field: str = "") -> Refusal:
    return Refusal("malformed_command", f"The command is malformed: {cause}.", field=field)
