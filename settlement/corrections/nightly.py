"""The run's part in correcting a price: the day that ran from it, or reversed a trade at it."""

from collections import Counter, defaultdict
from datetime import date, datetime

from core.audit_log import SCHEDULER, Stamp
from settlement.corrections import labels, reversals
from settlement.corrections.hooks import DAYS_RESTATED
from settlement.corrections.models import PriceCorrection
from settlement.corrections.restating import book_day


def finish_corrections(*, day: date, previous_day: date | None, now: datetime) -> None:
    """Book this day's side of the corrections to earlier days. The run calls it as it posts."""
    waiting = PriceCorrection.objects.filter(price__day=previous_day or date.min)
    ran_from = waiting.filter(price__is_final=False, price__instrument__underlying=None)
    corrections = list(ran_from.with_names())
    last = {each.price_id: each for each in corrections}
    # Each that a request made has adjustments of its own. The rest count only as they end up.
    rounds: dict[int, list[PriceCorrection]] = defaultdict(list)
    counts: Counter[int] = Counter()
    for each in corrections:
        if each.request_id or each is last[each.price_id]:
            counts[each.price_id] += 1
            rounds[counts[each.price_id]].append(each)
    for number, its in sorted(rounds.items()):
        book_day(
            day,
            {each.price.instrument_id: labels.of_correction(each, day) for each in its},
            key=f"corrections {number} {day}",
            stamp=Stamp(SCHEDULER, now),
            supposing={each.price_id: each.new_ticks for each in its},
        )
    if reversed_at_old := {
        each.price.instrument_id: labels.of_correction(each.correction, day)
        for each in reversals.left_behind(day)
        if each.correction
    }:
        book_day(day, reversed_at_old, key=f"reversals {day}", stamp=Stamp(SCHEDULER, now))
    for amend in DAYS_RESTATED if corrections else ():
        amend(None, Stamp(SCHEDULER, now))
