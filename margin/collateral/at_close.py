"""What each pool held when a day settled, and the spot rates that valued it.

The run keeps both, so that no file or rate that is dated back can change the day.
"""

from datetime import date

from contracts.days import close_of
from contracts.prices_in_force import corrected_spots
from margin.collateral.holdings import Amount, amounts_held, covers_of, terms_at
from margin.collateral.models import ClosingHolding, ClosingSpot
from margin.collateral.prices import asset_prices, spot_rates
from margin.collateral.valuation import Cover, Pool


def keep_collateral(day: date) -> None:
    """Call it in the transaction that settles the day, while that is still open."""
    ClosingHolding.objects.bulk_create(
        ClosingHolding(
            day=day,
            clearing_member_id=pk,
            category=category,
            asset=asset,
            amount=total,
            lapsed=lapsed,
        )
        for pk, category, asset, total, lapsed in amounts_held(day)
    )
    ClosingSpot.objects.bulk_create(
        ClosingSpot(day=day, currency=currency, usd_rate=usd_rate, as_of=as_of)
        for currency, usd_rate, as_of in spot_rates(close_of(day))
    )


def covers_at_close(day: date) -> dict[Pool, Cover]:
    """Of a settled day. Only the correction of a price or a rate changes them."""
    corrected = corrected_spots(day)
    spots = [
        (each.currency, corrected.get(each.currency, each.usd_rate), each.as_of)
        for each in ClosingSpot.objects.filter(day=day)
    ]
    held = ClosingHolding.objects.filter(day=day)
    amounts = held.values_list("clearing_member", "category", "asset", "amount", "lapsed")
    terms = terms_at(day, asset_prices(spots, close_of(day)))
    return covers_of(map(Amount._make, amounts), terms)
