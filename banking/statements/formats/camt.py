"""Reads camt.053 statements and camt.054 notifications, of any version."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from lxml import etree
from lxml.etree import _Element as Element

from banking.statements.formats.parsed import (
    Balance,
    Line,
    Statement,
    malformed,
    real_references,
    tidy,
)
from core.files.problems import quoted
from core.refusals import Refusal

_MESSAGES = {
    "BkToCstmrStmt": ("camt.053", "Stmt"),
    "BkToCstmrDbtCdtNtfctn": ("camt.054", "Ntfctn"),
}
_AMOUNT = re.compile(r"\+?([0-9]{1,18}(\.[0-9]{0,10})?|\.[0-9]{1,10})")
_SIGNS = {"CRDT": 1, "DBIT": -1}
_NOT_BOOKED = ("PDNG", "INFO", "FUTR")
_PAYMENT_IDS = ("TxId", "UETR", "ClrSysRef", "EndToEndId", "InstrId")


class _Fault(Exception):
    def __init__(self, element: Element, cause: str) -> None:
        super().__init__(f"on line {element.sourceline}, {element.tag} {cause}")


def read_camt(name: str, content: bytes) -> list[Statement]:
    root = _parsed(name, content)
    statements = []
    try:
        # A bank may wrap its documents in an envelope.
        for message in root.iter(*_MESSAGES):
            format, tag = _MESSAGES[message.tag]
            if message.find(tag) is None:
                raise _Fault(message, f"holds no statement ({tag})")
            statements += [_statement(each, message, format) for each in message.iterfind(tag)]
    except _Fault as fault:
        raise malformed(name, str(fault)) from None
    if not statements:
        holds = root[0].tag if root.tag == "Document" and len(root) else root.tag
        message = f"{name} is XML, but not a camt.053 or a camt.054: it holds {quoted(holds)}."
        raise Refusal("not_a_statement", message)
    return statements


def _parsed(name: str, content: bytes) -> Element:
    """With the namespaces taken off, as they differ from version to version."""
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise malformed(name, f"it is not well-formed XML ({tidy(error.msg)})") from None
    if root.getroottree().docinfo.doctype:
        raise malformed(name, "it has a DOCTYPE, which can declare entities. No statement has one")
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return root


def _statement(element: Element, message: Element, format: str) -> Statement:
    account = _account(element, "Acct")
    if not account:
        raise _Fault(element, "names no account")
    opening = closing = None
    if format == "camt.053":
        opening, closing = _balances(element)
    made = next(
        (e for e in (element.find("CreDtTm"), message.find("*/CreDtTm")) if e is not None), None
    )
    day = closing.day if closing else None if made is None else _date(made)
    entries = element.findall("Ntry")
    booked = [entry for entry in entries if _is_booked(entry)]
    number = _text(element, "ElctrncSeqNb")
    return Statement(
        format=format,
        name=_text(element, "Id"),
        lines=tuple(line for n, entry in enumerate(booked, 1) for line in _lines(entry, n, day)),
        account=account,
        currency=_text(element, "Acct/Ccy"),
        number=int(number) if re.fullmatch("[0-9]{1,18}", number) else None,
        opening=opening,
        closing=closing,
        not_booked=len(entries) - len(booked),
    )


def _balances(statement: Element) -> tuple[Balance, Balance]:
    """The booked ones. The pages of a long statement open and close with interim balances."""
    by_type: dict[str, list[Element]] = {}
    for each in statement.iterfind("Bal"):
        by_type.setdefault(_text(each, "Tp/CdOrPrtry/Cd"), []).append(each)
    interim = by_type.get("ITBD", [])
    opening = by_type.get("OPBD") or by_type.get("PRCD") or interim[:1]
    closing = by_type.get("CLBD") or [each for each in interim[-1:] if each not in opening]
    if not opening or not closing:
        missing = "closing (CLBD)" if opening else "opening (OPBD)"
        raise _Fault(statement, f"has no {missing} booked balance")
    return _balance(opening[0]), _balance(closing[-1])


def _balance(element: Element) -> Balance:
    day = _day(element, "Dt")
    if day is None:
        raise _Fault(element, "has no date")
    amount, currency = _amount(element, "Amt")
    return Balance(day, _sign(element) * amount, currency)


def _is_booked(entry: Element) -> bool:
    status = _text(entry, "Sts", "Sts/Cd", "Sts/Prtry")
    if status not in ("BOOK", *_NOT_BOOKED):
        raise _Fault(entry, f"has the status {quoted(status)}, so may not be booked")
    return status == "BOOK"


def _lines(entry: Element, place: int, statement_day: date | None) -> list[Line]:
    """One for each payment of a batch, if theirs add up to the entry's amount."""
    value_date = _day(entry, "ValDt")
    day = _day(entry, "BookgDt") or statement_day or value_date
    if day is None:
        raise _Fault(entry, "has no booking date")
    amount, currency = _amount(entry, "Amt")
    whole = Line(
        place=place,
        day=day,
        amount=_sign(entry) * amount,
        currency=currency,
        value_date=value_date,
        is_reversal=_text(entry, "RvslInd") in ("true", "1"),
    )
    payments = entry.findall("NtryDtls/TxDtls")
    amounts = [_part(each, entry, currency) for each in payments] if len(payments) > 1 else []
    if not all(amounts) or not amounts or sum(amounts) != whole.amount:
        return [_described(whole, entry, payments)]
    batch = _text(entry, "AcctSvcrRef", "NtryRef") or f"entry {place}"
    return [
        _described(replace(whole, amount=amount, batch=batch), entry, [payment])
        for payment, amount in zip(payments, amounts, strict=True)
    ]


def _part(payment: Element, entry: Element, currency: str) -> Decimal:
    """Zero if it gives no amount in the entry's currency."""
    sign = _sign(entry if payment.find("CdtDbtInd") is None else payment)
    for path in ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt"):
        if payment.find(path) is not None and (found := _amount(payment, path))[1] == currency:
            return sign * found[0]
    return Decimal(0)


def _described(line: Line, entry: Element, payments: list[Element]) -> Line:
    of_entry = [_text(entry, "AcctSvcrRef")]
    of_payments = [_text(each, "Refs/AcctSvcrRef") for each in payments]
    references = [
        *(of_payments + of_entry if line.batch else of_entry + of_payments),
        _text(entry, "NtryRef"),
        *(_text(each, f"Refs/{tag}") for tag in _PAYMENT_IDS for each in payments),
    ]
    is_reversal = line.is_reversal or any(each.find("RtrInf") is not None for each in payments)
    # A reversal keeps the parties of the payment that it reverses.
    side = "Dbtr" if (line.amount > 0) != is_reversal else "Cdtr"
    only = payments[0].find("RltdPties") if len(payments) == 1 else None
    words = [text for each in payments for text in _words(each)]
    # A batch's own text is not of any one payment.
    return replace(
        line,
        references=real_references(references),
        text=tidy(*words, "" if line.batch else _text(entry, "AddtlNtryInf")),
        party="" if only is None else _text(only, f"{side}/Nm", f"{side}/Pty/Nm"),
        party_account="" if only is None else _account(only, f"{side}Acct"),
        is_reversal=is_reversal,
    )


def _words(payment: Element) -> Iterator[str | None]:
    for remittance in payment.iterfind("RmtInf"):
        yield from (each.text for each in remittance.iter("Ustrd", "Ref", "Nb", "AddtlRmtInf"))
    yield _text(payment, "AddtlTxInf")
    yield _text(payment, "RtrInf/AddtlInf")


def _text(element: Element, *paths: str) -> str:
    """That of the first of the paths that has any."""
    return next(filter(None, (tidy(element.findtext(path)) for path in paths)), "")


def _account(element: Element, tag: str) -> str:
    return _text(element, f"{tag}/Id/IBAN", f"{tag}/Id/Othr/Id")


def _amount(element: Element, path: str) -> tuple[Decimal, str]:
    found, text = element.find(path), _text(element, path)
    if found is None:
        raise _Fault(element, "has no amount")
    if not _AMOUNT.fullmatch(text):
        raise _Fault(found, f"is {quoted(text)}, which is not an amount")
    if not (currency := tidy(found.get("Ccy"))):
        raise _Fault(found, "names no currency")
    return Decimal(text), currency


def _sign(element: Element) -> int:
    if (mark := _text(element, "CdtDbtInd")) not in _SIGNS:
        raise _Fault(element, "is marked neither CRDT nor DBIT")
    return _SIGNS[mark]


def _day(element: Element, tag: str) -> date | None:
    found = element.find(f"{tag}/*")
    return None if found is None else _date(found)


def _date(element: Element) -> date:
    """The day as the bank wrote it, whatever its time zone."""
    text = tidy(element.text)
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise _Fault(element, f"is {quoted(text)}, which is not a date") from None
