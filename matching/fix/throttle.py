"""How many requests a session may send. They are counted as they arrive, not as they are served."""

from django.conf import settings

from core.refusals import Refusal
from matching.fix.messages import Message
from matching.fix.tags import Type

THROTTLED = "throttled"
_NEVER_COUNTED = {Type.OrderCancelRequest, Type.OrderMassCancelRequest, Type.BusinessMessageReject}


class Throttle:
    """An allowance that fills at `rate` a second, up to `burst`. A rate of 0 is no limit."""

    def __init__(self) -> None:
        self._rate, self._burst = settings.NOVATE_FIX_RATE, settings.NOVATE_FIX_BURST
        self._allowance, self._at = float(self._burst), 0.0

    def admits(self, request: Message, at: float) -> bool:
        if not self._rate or request.type in _NEVER_COUNTED:
            return True
        earned = max(at - self._at, 0) * self._rate
        self._allowance, self._at = min(self._allowance + earned, self._burst), at
        if self._allowance < 1:
            return False
        self._allowance -= 1
        return True


def refusal() -> Refusal:
    limit = f"{settings.NOVATE_FIX_BURST:,} requests at once, and {settings.NOVATE_FIX_RATE:,}"
    return Refusal(THROTTLED, f"A session may send {limit} a second. Nothing was done.")
