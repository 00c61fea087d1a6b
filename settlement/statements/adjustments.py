"""The adjustments that a statement's run posted, as rows for its files."""

from collections.abc import Iterator

from core.exports import Cell
from settlement.statements.statement import Statement

COLUMNS = (
    *("adjustment", "kind", "reference", "member", "account", "category", "instrument"),
    *("for_day", "amount", "currency", "usd_rate", "adjustments_usd", "cause"),
)
_ROWS_A_FETCH = 2_000


def adjustment_rows(statement: Statement) -> Iterator[dict[str, Cell]]:
    for row in statement.adjustments().iterator(_ROWS_A_FETCH):
        cells = (
            *(str(row), row.kind, row.reference, row.member.code),
            *(row.account.code if row.account else None, row.category),
            row.instrument.name if row.instrument else None,
            *(row.day, row.amount, row.currency, row.rate, row.amount_usd, row.cause),
        )
        yield dict(zip(COLUMNS, cells, strict=True))
