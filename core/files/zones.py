"""The offset that the name of a time zone stands for."""

from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from core.clock import DUBAI
from core.files.problems import BadCell

FIXED_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt"), 0),
    **dict.fromkeys(("gst", "gulf standard time", "arabian standard time"), 4),
    **dict.fromkeys(("ist", "india standard time"), 5.5),
    **dict.fromkeys(("sgt", "hkt"), 8),
    **{"msk": 3, "pkt": 5, "jst": 9, "kst": 9},
}
# People write EST all year, so such a name is believed only in its own season.
SEASONAL = {
    **dict.fromkeys(("est", "edt"), "America/New_York"),
    **dict.fromkeys(("cst", "cdt"), "America/Chicago"),
    **dict.fromkeys(("pst", "pdt"), "America/Los_Angeles"),
    **dict.fromkeys(("cet", "cest"), "Europe/Berlin"),
    "bst": "Europe/London",
}
PLACES = {"et": "America/New_York", "ct": "America/Chicago"}
# Names that other places use too.
TAKEN_AS = {"ist": "India's", "cst": "Chicago's", "bst": "London's"}
GIVE_OFFSET = "write an offset like +04:00"


def offset_of(name: str, local: datetime) -> timezone:
    """The name is in lower case. With none, the time is Dubai's."""
    if not name:
        return DUBAI
    if name in FIXED_HOURS:
        return timezone(timedelta(hours=FIXED_HOURS[name]))
    place = SEASONAL.get(name) or PLACES.get(name) or ("/" in name and _places().get(name))
    if not place:
        raise BadCell(f"has a time zone that is not known: {GIVE_OFFSET}")
    readings = [local.replace(tzinfo=ZoneInfo(place), fold=fold) for fold in (0, 1)]
    if name in SEASONAL:
        readings = [each for each in readings if each.tzname() == name.upper()]
        if not readings:
            raise BadCell(f"says {name.upper()}, which {place} did not keep then: {GIVE_OFFSET}")
    first, *others = {each.utcoffset() for each in readings}
    if others:
        raise BadCell(f"falls in the hour when the clocks of {place} change: {GIVE_OFFSET}")
    return timezone(first) if first else UTC


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
