"""The house's controls. Each is a switch, and is off until somebody decides."""

from dataclasses import dataclass

from approvals.models import Control, ControlChange

__all__ = ["Control", "State", "is_on", "latest_change", "states"]


@dataclass(frozen=True)
class State:
    control: Control
    change: ControlChange | None

    @property
    def is_on(self) -> bool:
        return bool(self.change and self.change.is_on)

    @property
    def is_decided(self) -> bool:
        return self.change is not None


def latest_change(control: Control) -> ControlChange | None:
    return ControlChange.objects.filter(control=control).order_by("id").last()


def is_on(control: Control) -> bool:
    return State(control, latest_change(control)).is_on


def states() -> list[State]:
    latest = ControlChange.objects.order_by("control", "-id").distinct("control")
    changes = {change.control: change for change in latest}
    return [State(control, changes.get(control)) for control in Control]
