"""The demo's accounts at a bank that does not exist, and its payment files."""

from datetime import date, datetime

from accounts.models import Category
from banking.payouts.bank_accounts import set_bank_account
from banking.payouts.files import record_paid, release_file
from banking.payouts.waiting import waiting_for
from core.audit_log import Stamp
from margin.collateral.calls import USUAL_NOTICE
from margin.collateral.models import Due
from members.models import Member

_BANK_CODE, _BIC = "999", "DEMOAEAD"


def open_bank_accounts(stamp: Stamp) -> None:
    set_bank_account(iban=_iban("1"), bic=_BIC, name="Demo Clearing House", stamp=stamp)
    for member in Member.objects.filter(type=Member.Type.CLEARING).order_by("code"):
        for number, category in enumerate(Category.values, 1):
            set_bank_account(
                clearing_member=member.code,
                category=category,
                iban=_iban(f"{member.code}{number}"),
                bic=_BIC,
                name=member.name,
                stamp=stamp,
            )


def pay_members(day: date, *, now: datetime) -> None:
    """By a file, an hour before the pay-outs of that day's run are due."""
    if not (first := Due.objects.outgoing().filter(day=day).order_by("due_at").first()):
        return
    stamp = Stamp("OPS", min(first.due_at - USUAL_NOTICE, now))
    if any(not each.obstacles for each in waiting_for(day, stamp.at)):
        file = release_file(day=day, stamp=stamp)
        for item in file.items.all():
            advice = f"DEMO-{item.due_id:04}"
            record_paid(file=file, references=[item.reference], bank_reference=advice, stamp=stamp)


def _iban(account_number: str) -> str:
    from schwifty import IBAN

    return str(IBAN.generate("AE", _BANK_CODE, account_number))
