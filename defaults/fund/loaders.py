"""`load default-fund`, and its undoing."""

from contracts.days import current_day, settled_through
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.loading import Effect, Loader, Outcome, store_rows
from core.models import Unload
from core.runs import in_runs
from defaults.fund.balances import state_balance, withdraw_balances
from defaults.fund.models import StatedBalance
from defaults.fund.reading import fund_dues
from members.models import Member
from members.services import find_member


def _store(table: Table, stamp: Stamp) -> Outcome:
    def store(row: Row) -> Effect:
        member, code = None, row["clearing_member"]
        if code:
            member = find_member(code, field="clearing_member", type=Member.Type.CLEARING)
        return state_balance(
            member=member,
            day=row["date"],
            amount_usd=row["amount"],
            reference=row["reference"] or "",
            stamp=stamp,
        )

    outcome = store_rows(table, store, key=("date", "clearing_member"))
    outcome.notes += _notes([row for _, row in outcome.changes])
    return outcome


def _notes(rows: list[Row]) -> list[str]:
    notes, last_settled, open_day = [], settled_through(), current_day()
    if last_settled and (count := sum(row["date"] <= last_settled for row in rows)):
        notes.append(
            f"{count:,} balance(s) are dated on or before {last_settled}, which is settled and "
            f"does not change. They count from {open_day}."
        )
    if open_day and (count := sum(row["date"] > open_day for row in rows)):
        notes.append(f"{count:,} balance(s) are dated after {open_day}, and wait for their day.")
    codes = {row["clearing_member"] for row in rows if row["clearing_member"]}
    dues = fund_dues().outstanding().filter(clearing_member__code__in=codes)
    return notes + [
        f"Warning: {due} of {due.clearing_member} is still open. A balance does not meet it, "
        "and its payment will count on top."
        for due in dues.select_related("clearing_member").order_by("id")
    ]


def undo_balances(unload: Unload) -> list[str]:
    balances = StatedBalance.objects.filter(in_runs(unload.undone))
    withdraw_balances(balances, reason=unload.reason, stamp=Stamp(unload.actor, unload.at))
    return [f"The balance of {balance} is withdrawn." for balance in balances]


DEFAULT_FUND = Loader(
    [
        Column("date", Type.DATE),
        Column("clearing_member", Type.CODE, blank=True, numeral=True),
        Column("amount", Type.NUMBER, currency="USD"),
        Column("reference", Type.CODE, optional=True, max_length=100),
    ],
    _store,
)
