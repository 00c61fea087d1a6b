"""What a repair's adjustments say of themselves. Members read it, so it names no file or member."""

from collections.abc import Iterable
from datetime import date

from settlement.corrections.models import Adjustment, PriceCorrection, RateCorrection, Repair
from settlement.corrections.restated import day_before
from settlement.corrections.restating import Label

_LONGEST = Adjustment._meta.get_field("cause").max_length


def of_correction(correction: PriceCorrection, day: date) -> Label:
    """For its own day, for the next, or for one that reversed a trade on that close."""
    kind, words = Adjustment.Kind.PRICE_CORRECTION.value, _words(correction, day)
    return Label(kind, str(correction), words, correction.pk, correction.repair_id)


def of_repair(
    repair: Repair,
    day: date,
    kind: Adjustment.Kind,
    trades: str,
    prices: Iterable[PriceCorrection],
    rates: Iterable[RateCorrection],
) -> Label:
    """The corrections are those that bear on one instrument's day."""
    words = [trades, *(_words(each, day) for each in prices)]
    words += [each.sentence for each in rates if each.old_rate is not None]
    return Label(kind.value, str(repair), " ".join(filter(None, words))[:_LONGEST], None, repair.pk)


def with_exercise(label: Label) -> Label:
    more = " Exercise and assignment of its options are worked out again."
    return label._replace(cause=label.cause[: (_LONGEST or 0) - len(more)] + more)


def about_trades(days: Iterable[date], how: str) -> str:
    if not (days := sorted(days)):
        return ""
    span = " to ".join(dict.fromkeys(map(str, (days[0], days[-1]))))
    return f"Trades of {span} {how}."


def _words(correction: PriceCorrection, day: date) -> str:
    if day == correction.price.day or correction.old_ticks is None:
        return correction.sentence
    if day_before(day) != correction.price.day:
        return f"{correction.sentence} A trade on that close was reversed on {day} at the old one."
    return f"{correction.sentence} The variation margin of {day} ran from the old price."
