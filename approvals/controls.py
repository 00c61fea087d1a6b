"""The house's controls. Each is a switch, and is off until somebody decides."""

from approvals.models import Control, ControlChange

__all__ = ["Control", "is_on", "latest_change"]


def latest_change(control: Control) -> ControlChange | None:
    return ControlChange.objects.filter(control=control).order_by("id").last()


def is_on(control: Control) -> bool:
    change = latest_change(control)
    return bool(change and change.is_on)
