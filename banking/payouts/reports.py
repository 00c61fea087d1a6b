"""`report payments`: as a table, which changes nothing, or as the file for the bank."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q

from banking.payouts.files import check_day, release_file
from banking.payouts.models import FileItem, PaymentFile
from banking.payouts.progress import doubts_about, progress_of
from banking.payouts.waiting import days_not_carried, waiting_for
from core import clock
from core.audit_log import Stamp
from core.exports import Cell, Sheet
from core.locks import changing_book
from core.refusals import Refusal

COLUMNS = (
    *("date", "reference", "clearing_member", "category", "kind", "amount_usd"),
    *("iban", "name", "status", "file", "reason"),
)
_MOST_DAYS_NAMED = 10


def payments(day: date) -> Sheet:
    check_day(day)
    return Sheet("payments", COLUMNS, list(_rows(day)))


def file_for(*, day: date, message_id: str = "", stamp: Stamp) -> tuple[PaymentFile, list[str]]:
    """A new file if any payment is ready, else the day's last again, and what to say about it."""
    with changing_book():
        check_day(day)
        earlier = list(PaymentFile.objects.filter(day=day).defer("content").order_by("id"))
        if message_id:
            file = _named(message_id, earlier, day)
            return file, _again(file, stamp)
        waiting = waiting_for(day, stamp.at)
        notes = [f"{each.reference} is held: {each.reason}" for each in waiting if each.obstacles]
        notes += _left_behind(day)
        if earlier and all(each.obstacles for each in waiting):
            file, said = earlier[-1], _again(earlier[-1], stamp)
        else:
            try:
                file = release_file(day=day, stamp=stamp)
            except Refusal as refusal:
                refusal.details += _left_behind(day)
                raise
            amounts = list(file.items.values_list("amount_usd", flat=True))
            said = [f"{file} is released: {len(amounts):,} payment(s) of {sum(amounts):,f} USD."]
    if others := [each.message_id for each in earlier if each != file]:
        notes.append(
            f"It does not repeat the day's other files: {', '.join(others)}. "
            "--message-id writes one of those again."
        )
    return file, said + notes


def _again(file: PaymentFile, stamp: Stamp) -> list[str]:
    said = f"{file} was released before, and this is the same file. Send it only once."
    return [said, *doubts_about(progress_of(file.items.all()), stamp.at)]


def _named(message_id: str, files: list[PaymentFile], day: date) -> PaymentFile:
    for file in files:
        if file.message_id == message_id.upper():
            return file
    known = ", ".join(map(str, files)) or "none"
    raise Refusal("unknown_file", f"{day} has no payment file {message_id}. It has {known}.")


def _left_behind(day: date) -> list[str]:
    if not (days := days_not_carried(day)):
        return []
    named = ", ".join(map(str, days[:_MOST_DAYS_NAMED]))
    return [
        f"{len(days):,} earlier day(s) have pay-outs that are not recorded as paid, and that "
        f"only a file of their own day takes: {named}."
    ]


def _rows(day: date) -> Iterator[tuple[Cell, ...]]:
    of_day = Q(file__day=day) | Q(due__day=day) | Q(withdrawal__day=day)
    for filed in progress_of(FileItem.objects.filter(of_day)):
        item, account = filed.item, filed.item.account
        yield (
            *(day, item.reference, str(account.clearing_member), account.category, filed.kind),
            *(item.amount_usd, account.iban, account.name),
            *(filed.status.value, item.file.message_id, filed.reason),
        )
    for each in waiting_for(day, clock.now()):
        yield (
            *(day, each.reference, each.member.code, each.category, each.kind, each.amount_usd),
            *((each.account.iban, each.account.name) if each.account else (None, None)),
            *(each.status.value, None, each.reason),
        )
