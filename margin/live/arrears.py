"""Each trading member's share of the pay-ins that its clearing member has not yet made.

Without it, a day's loss would drop out of a limit at the nightly run, before any cash has come.
The share is what the member's own accounts in that category owed for the day, in variation
margin, fees and adjustments, and no more than is left to pay. What a former clearer has not
paid is that clearer's debt alone.
"""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from accounts.models import CategoryChange
from core.bulk import read_columns
from core.integers import sums_by
from core.money import from_cents
from margin.collateral.models import Due, DueKind
from margin.collateral.valuation import ZERO
from margin.live import adjustments
from margin.live.owners import Owners, member_and_category
from members.models import ClearerChange

_OWED = """(
    SELECT account_id,
        sum(trade_fee_cents + clearing_fee_cents + sca_fee_cents - variation_usd_cents) AS cents
    FROM clearing_position
    WHERE day = %(day)s AND (%(accounts)s::int[] IS NULL OR account_id = ANY (%(accounts)s))
    GROUP BY account_id) owed"""


class Arrears:
    """Reads each settled day once, as it never changes."""

    def __init__(self) -> None:
        self._owed: dict[date, dict[tuple[int, str], Decimal]] = {}

    def read(self, owners: Owners) -> dict[int, Decimal]:
        clearers = set(owners.clearer_of.values())
        dues = Due.objects.outstanding().filter(kind=DueKind.PAY_IN, clearing_member__in=clearers)
        left = {(d.day, d.clearing_member_id, d.category): d.outstanding_usd for d in dues}
        self._owed = {
            day: self._owed[day] if day in self._owed else _owed_for(day, owners)
            for day in {day for day, _, _ in left}
        }
        shares: dict[int, Decimal] = defaultdict(lambda: ZERO)
        for day, owed in self._owed.items():
            moved = ClearerChange.history().differing_on(day)
            for (member_id, category), usd in owed.items():
                unpaid = left.get((day, owners.clearer_of[member_id], category), ZERO)
                shares[member_id] += ZERO if member_id in moved else min(usd, unpaid)
        return dict(shares)


def _owed_for(day: date, owners: Owners) -> dict[tuple[int, str], Decimal]:
    parameters = {"day": day, "accounts": owners.accounts}
    accounts, cents = read_columns(("account_id", "cents"), _OWED, parameters)
    then = CategoryChange.history().differing_on(day)
    groups, totals = sums_by(owners.groups_of(accounts, then), cents)
    owed = {
        member_and_category(group): from_cents(total)
        for group, total in zip(groups.tolist(), totals.tolist(), strict=True)
    }
    for key, received in adjustments.posted_on(day).items():
        if key[0] in owners.clearer_of:
            owed[key] = owed.get(key, ZERO) - received
    return {key: usd for key, usd in owed.items() if usd > 0}
