"""Bank accounts, payment files and set-off, each of which can take a second person."""

from datetime import datetime

from banking.payouts import files, set_off, withdrawals
from banking.payouts.bank_accounts import set_bank_account
from banking.payouts.files import Shown
from banking.payouts.progress import progress_of
from banking.payouts.reading import house_account
from banking.payouts.waiting import waiting_for
from core import clock
from core.controlled import Arguments, Controlled
from core.permissions import Permission
from members.models import User

_PAYING = Permission.APPROVE_COLLATERAL


def _payments_now(asked: Arguments, user: User, now: datetime) -> Arguments:
    pinned: dict[str, object] = {}
    if not asked.get("from_iban") and (house := house_account()):
        pinned["from_iban"] = house.iban
    if asked.get("payments") is None:
        ready = [Shown.of(each) for each in waiting_for(asked["day"], now) if not each.obstacles]
        pinned["payments"] = ready or None
    return pinned


def _payments_in_full(asked: Arguments) -> Arguments:
    waiting = {each.reference: each for each in waiting_for(asked["day"], clock.now())}

    def line(shown: Shown) -> Arguments:
        payable = waiting.get(shown.reference)
        if payable is None or payable.account is None:
            return shown._asdict()
        holder = {"of": payable.account.holder, "name": payable.account.name}
        return {"payment": payable.title} | holder | shown._asdict()

    return {
        "day": asked["day"],
        "from_iban": asked["from_iban"],
        "total_usd": sum(each.amount_usd for each in set(asked["payments"])),
        "payments": [line(each) for each in dict.fromkeys(asked["payments"])],
    }


def _references_now(asked: Arguments, user: User, now: datetime) -> Arguments:
    if asked.get("references") is not None:
        return {}
    filed = progress_of(asked["file"].items.all())
    return {"references": [each.item.reference for each in filed if each.is_released]}


def _file_link(asked: Arguments) -> list[tuple[str, str]]:
    return [("The payment file", asked["file"].get_absolute_url())]


def _most_now(asked: Arguments, user: User, now: datetime) -> Arguments:
    if asked.get("amount_usd") is not None:
        return {}
    return {"amount_usd": set_off.most_of(asked["pay_out"], asked["pay_in"]) or None}


SET_BANK_ACCOUNT = Controlled(
    "bank_account",
    "Change of bank account",
    set_bank_account,
    _PAYING,
    summary="{name}: {iban}",
    always=True,
    labels={"iban": "IBAN", "bic": "BIC"},
)
RELEASE_FILE = Controlled(
    "payment_file",
    "Payment file",
    files.release_file,
    _PAYING,
    summary="{total_usd} USD in {lines}, for {day}",
    pinned=_payments_now,
    shown=_payments_in_full,
    labels={"from_iban": "From", "day": "Payments of"},
)
TAKE_BACK = Controlled(
    "payments_taken_back",
    "Taking back of payments",
    files.take_back,
    _PAYING,
    summary="{file}: {references}",
    pinned=_references_now,
    cautions=lambda asked, user, now: [
        "They go in the next file. If the bank has paid them, or still will, that pays them twice."
    ],
    links=_file_link,
)
RECORD_PAID = Controlled(
    "payments_made",
    "Payments made from a file",
    files.record_paid,
    _PAYING,
    summary="{file}: {references}",
    pinned=_references_now,
    links=_file_link,
)
MARK_PAID = Controlled(
    "withdrawal_paid",
    "Withdrawal paid by hand",
    withdrawals.mark_paid,
    _PAYING,
    summary="{withdrawal}: {bank_reference}",
)
MARK_UNPAID = Controlled(
    "withdrawal_unpaid",
    "Withdrawal not paid after all",
    withdrawals.mark_unpaid,
    _PAYING,
    summary="{withdrawal}",
)
SET_OFF = Controlled(
    "set_off",
    "Set-off",
    set_off.set_off,
    _PAYING,
    summary="{amount_usd} USD of {pay_out} against {pay_in}",
    pinned=_most_now,
    labels={"pay_out": "Owed to the member", "pay_in": "Owed by the member"},
)
UNDO_SET_OFF = Controlled(
    "set_off_undone", "Undoing of a set-off", set_off.undo_set_off, _PAYING, summary="{set_off}"
)
