"""The average prices and residuals behind a statement: a row for each group and account."""

from collections.abc import Iterable, Iterator

from django.db.models import QuerySet

from clearing.averages.fills import SIDES
from clearing.averages.models import Share
from core.exports import Cell
from core.money import trimmed
from settlement.statements.statement import Statement

COLUMNS = (
    *("member", "account", "group", "instrument", "side", "lots", "average_price"),
    *("to_average", "residual", "currency", "residual_usd"),
)
NOTE = (
    "Receivers hold their lots at the average price. What that changes from the fills' own prices "
    "is in the positions' VM. The group's own account gains the whole residual as VM, and pays "
    "each receiver its part as an adjustment."
)
_ROWS_A_FETCH = 2_000


def has_averages(statement: Statement) -> bool:
    return shares_of(statement).exists()


def average_rows(statement: Statement, most: int | None = None) -> Iterator[tuple[Cell, ...]]:
    return described(shares_of(statement).order_by("id")[:most].iterator(_ROWS_A_FETCH))


def described(shares: Iterable[Share]) -> Iterator[tuple[Cell, ...]]:
    for share in shares:
        group, account, product = share.group, share.account, share.group.instrument.product
        yield (
            *(account.member.code, account.code, str(group), group.instrument.name),
            *(SIDES[group.side].value, abs(share.lots), share.price),
            *(product.amount(share.gain_ticks), trimmed(share.residual, least_places=2)),
            *(product.currency, share.residual_usd),
        )


def shares_of(statement: Statement) -> QuerySet[Share]:
    own = Share.objects.filter(day=statement.day.date, account__member__in=statement.cleared)
    return own.select_related("account__member", "group__instrument__product")
