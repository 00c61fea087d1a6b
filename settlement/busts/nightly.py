"""What the nightly run has to wait for."""

from datetime import date, datetime

from clearing.models import Trade
from contracts.days import close_of, scheduled_hours
from contracts.models import Instrument
from core.clock import DUBAI
from core.refusals import Refusal
from settlement.busts.asking import BUSTABLE
from settlement.busts.models import REQUEST_WINDOW, Line, Status


def check_requests_are_in(day: date, now: datetime) -> None:
    """Refuse while a trade can still be asked about, unless staff closed the day early."""
    closes = scheduled_hours(day)[1]
    if close_of(day) < closes or now >= closes + REQUEST_WINDOW:
        return
    recent = Trade.objects.standing().filter(
        day=day,
        instrument__in=Instrument.objects.filter(last_traded_on__gte=day),
        kind__in=BUSTABLE,
        executed_at__gt=now - REQUEST_WINDOW,
    )
    if last := recent.order_by("executed_at").last():
        until = (min(last.executed_at, closes) + REQUEST_WINDOW).astimezone(DUBAI)
        message = f"Members can ask to bust the last trades of {day} until {until:%H:%M:%S}."
        raise Refusal("bust_window_open", f"{message} The run waits for that.")


def prices_held(day: date) -> dict[int, str]:
    """By instrument id, a request that is undecided, for a trade that would form its price."""
    undecided = Status.REQUESTED, Status.AWAITING_CONSENT
    lines = Line.objects.filter(status__in=undecided, trade__day=day)
    return {
        trade.instrument_id: str(line.bust)
        for line in lines.select_related("trade", "other_leg", "bust")
        for trade in (line.trade, line.other_leg)
        if trade and trade.kind == Trade.Kind.REGULAR
    }
