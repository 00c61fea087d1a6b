"""Finds a trade under the very spelling that a file gives its ID, such as `123.0`."""

from accounts.stored_codes import stored_accounts
from clearing.models import Trade
from core.files.stored_codes import Amend, in_turn, keeping_stored
from core.files.table import Table

_IDS_A_QUERY = 10_000


def stored_trades(table: Table) -> Amend:
    return keeping_stored(table, "trade_id", _find)


def stored_allocations(table: Table) -> Amend:
    """For a file that moves trades from one account to another."""
    accounts = (
        stored_accounts(table, "from_account"),
        stored_accounts(table, "to_account", "to_member"),
    )
    return in_turn([stored_trades(table), *accounts])


def _find(ids: list[str]) -> set[tuple[str | None, str]]:
    return {
        (None, reference)
        for start in range(0, len(ids), _IDS_A_QUERY)
        for reference in Trade.objects.filter(
            reference__in=ids[start : start + _IDS_A_QUERY]
        ).values_list("reference", flat=True)
    }
