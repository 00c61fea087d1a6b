from typing import Any

from django import template

from members.models import User
from settlement.busts.models import Status
from settlement.busts.reading import SeenLine
from settlement.busts.web.lists import TONES, busts_awaiting, waiting_for
from settlement.busts.zones import Zone

# Where the four edges stand on the scale, in percent, and how near its end the mark may go.
_EDGES, _MARGIN = (16, 36, 64, 84), 4
_ZONE_TONES = {Zone.NO_CANCEL: "quiet", Zone.DISCRETIONARY: "warning", Zone.MANDATORY: "bad"}

register = template.Library()


@register.filter
def bust_tone(status: str) -> str:
    return TONES.get(Status(status), "quiet")


@register.filter
def zone_tone(zone: Zone) -> str:
    return _ZONE_TONES[zone]


@register.filter
def waiting_bust_count(user: User) -> int:
    return busts_awaiting(user).count()


@register.inclusion_tag("home/busts.html")
def waiting_busts(user: User) -> dict[str, Any]:
    return {"panel": waiting_for(user)}


@register.inclusion_tag("busts/_scale.html")
def scale(seen: SeenLine) -> dict[str, Any]:
    """Each range has a fixed width, so that its prices are legible however narrow it is."""
    limits, ticks = seen.line.limits, seen.trade.price_ticks
    assert limits is not None
    distance, (*_, inner, outer) = limits.distance_of(ticks), _EDGES
    near, far, start, end = {
        Zone.NO_CANCEL: (0, limits.no_cancel, 50, inner),
        Zone.DISCRETIONARY: (limits.no_cancel, limits.discretionary, inner, outer),
        Zone.MANDATORY: (limits.discretionary, 2 * limits.discretionary, outer, 100 - _MARGIN),
    }[limits.zone_of(ticks)]
    place = start + (end - start) * min((distance - near) / max(far - near, 1), 1)
    place = place if ticks > limits.reference else 100 - place
    zones = (Zone.MANDATORY, Zone.DISCRETIONARY, Zone.NO_CANCEL)
    bands = zip((*zones, *zones[1::-1]), (0, *_EDGES), (*_EDGES, 100), strict=True)
    return {
        "seen": seen,
        "place": f"{place:.1f}",
        "bands": [(zone, left, right - left, (left + right) // 2) for zone, left, right in bands],
        # No premium is below zero, so an edge there has no price to show.
        "edges": [
            (x, "" if price < 0 and seen.trade.instrument.is_option else price)
            for x, price in zip(_EDGES, seen.edges, strict=True)
        ],
    }
