"""A payment file as ISO 20022 pain.001.001.09, a customer's order for credit transfers."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from banking.payouts.models import BankAccount, FileItem, PaymentFile
from core.clock import DUBAI

NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:pain.001.001.09"


def pain_001(file: PaymentFile, items: Sequence[FileItem]) -> bytes:
    """One block of payments for each day on which some are to be made."""
    from lxml import etree
    from lxml.builder import ElementMaker

    tag = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
    header = tag.GrpHdr(
        tag.MsgId(file.message_id),
        tag.CreDtTm(file.released_at.astimezone(DUBAI).isoformat(timespec="seconds")),
        *_totals(tag, items),
        tag.InitgPty(tag.Nm(file.account.name)),
    )
    by_day = groupby(sorted(items, key=attrgetter("pay_on")), attrgetter("pay_on"))
    blocks = (
        _block(tag, f"{file.message_id}-{number}", file.account, list(of_day))
        for number, (_, of_day) in enumerate(by_day, 1)
    )
    document = tag.Document(tag.CstmrCdtTrfInitn(header, *blocks))
    return etree.tostring(document, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _block(tag: Any, name: str, house: BankAccount, items: Sequence[FileItem]) -> Any:
    return tag.PmtInf(
        tag.PmtInfId(name),
        tag.PmtMtd("TRF"),
        # A line for each payment on the statement, so that each can be matched.
        tag.BtchBookg("false"),
        *_totals(tag, items),
        tag.ReqdExctnDt(tag.Dt(items[0].pay_on.isoformat())),
        tag.Dbtr(tag.Nm(house.name)),
        tag.DbtrAcct(tag.Id(tag.IBAN(house.iban)), tag.Ccy("USD")),
        tag.DbtrAgt(_bank(tag, house)),
        # The member is owed the whole amount.
        tag.ChrgBr("DEBT"),
        *(_transfer(tag, f"{name}-{number}", item) for number, item in enumerate(items, 1)),
    )


def _transfer(tag: Any, name: str, item: FileItem) -> Any:
    account = item.account
    what = f"{item.due.get_kind_display()} of {item.due.day}" if item.due else "Withdrawal"
    return tag.CdtTrfTxInf(
        tag.PmtId(tag.InstrId(name), tag.EndToEndId(item.reference)),
        tag.Amt(tag.InstdAmt(f"{item.amount_usd:.2f}", Ccy="USD")),
        *([tag.CdtrAgt(_bank(tag, account))] if account.bic else []),
        tag.Cdtr(tag.Nm(account.name)),
        tag.CdtrAcct(tag.Id(tag.IBAN(account.iban))),
        tag.RmtInf(tag.Ustrd(f"{item.reference} {what}, {account.holder}")),
    )


def _totals(tag: Any, items: Sequence[FileItem]) -> tuple[Any, Any]:
    total = sum(item.amount_usd for item in items)
    return tag.NbOfTxs(str(len(items))), tag.CtrlSum(f"{total:.2f}")


def _bank(tag: Any, account: BankAccount) -> Any:
    known_by = tag.BICFI(account.bic) if account.bic else tag.Othr(tag.Id("NOTPROVIDED"))
    return tag.FinInstnId(known_by)
