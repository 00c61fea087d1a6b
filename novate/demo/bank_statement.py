"""The bank's statement of the demo's account. Two of its lines wait in suspense."""

import tempfile
from decimal import Decimal
from pathlib import Path

from banking.payouts.reading import house_account
from banking.statements.cash_book import open_records
from core.audit_log import Stamp
from core.clock import dubai_date
from margin.collateral.models import Due
from novate.loads import load_file


def load_statement(stamp: Stamp) -> None:
    """It shows each wire that staff recorded today. What has no reference is still on its way."""
    today, records, account = dubai_date(stamp.at), open_records(), house_account()
    opening = sum((r.open_usd for r in records if r.entry.value_date < today), Decimal(0))
    lines = [
        (record.open_usd, record.reference, str(record.member))
        for record in records
        if record.entry.value_date >= today and record.reference
    ]
    lines.append((Decimal("-35.00"), "DEMO-FEE", "Account fee"))
    if due := Due.objects.incoming().outstanding().order_by("id").last():
        garbled = f"{due.reference[:-1]}X"
        lines.append((due.outstanding_usd, "DEMO-WIRE", f"{due.clearing_member.name} {garbled}"))
    day = f"{today:%y%m%d}"
    fields = [
        ":20:DEMO",
        f":25:{account.iban if account else 'DEMO'}",
        f":60F:C{day}USD{_figure(opening)}",
        *(
            f":61:{day}{'D' if usd < 0 else 'C'}{_figure(usd)}NTRF{reference}\n:86:{text}"
            for usd, reference, text in lines
        ),
        f":62F:C{day}USD{_figure(opening + sum(usd for usd, _, _ in lines))}",
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "demo-statement.sta")
        path.write_text("\n".join(fields), encoding="utf-8")
        load_file(kind="bank", path=path, stamp=stamp)


def _figure(amount: Decimal) -> str:
    return f"{abs(amount):.2f}".replace(".", ",")
