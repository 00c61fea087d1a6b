"""A bank's files, written from a list of wires."""

from decimal import Decimal
from itertools import count
from typing import NamedTuple
from xml.sax.saxutils import escape

from tests.banking.payouts.accounts import HOUSE_IBAN
from tests.web.book import OPEN_DAY

_numbers = count(1)


class Wire(NamedTuple):
    amount: str  # negative for money out
    reference: str = ""
    text: str = ""
    day: str = OPEN_DAY
    payer: str = ""
    iban: str = ""
    is_reversal: bool = False
    status: str = "BOOK"
    parts: tuple = ()  # the wires of a batch


def closing_of(opening, wires):
    return Decimal(opening) + sum(Decimal(w.amount) for w in wires if w.status == "BOOK")


def _amount(amount, currency="USD"):
    mark = "DBIT" if Decimal(amount) < 0 else "CRDT"
    return f'<Amt Ccy="{currency}">{abs(Decimal(amount))}</Amt><CdtDbtInd>{mark}</CdtDbtInd>'


def _payment(wire, head=""):
    payer = f"<Dbtr><Pty><Nm>{escape(wire.payer)}</Nm></Pty></Dbtr>" if wire.payer else ""
    payer += f"<DbtrAcct><Id><IBAN>{wire.iban}</IBAN></Id></DbtrAcct>" if wire.iban else ""
    text = f"<RmtInf><Ustrd>{escape(wire.text)}</Ustrd></RmtInf>"
    return f"<TxDtls>{head}<RltdPties>{payer}</RltdPties>{text}</TxDtls>"


def _entry(wire, currency):
    parts = (
        _payment(p, f"<Refs><AcctSvcrRef>{p.reference}</AcctSvcrRef></Refs>{_amount(p.amount)}")
        for p in wire.parts
    )
    return (
        f"<Ntry>{_amount(wire.amount, currency)}<RvslInd>{str(wire.is_reversal).lower()}</RvslInd>"
        f"<Sts><Cd>{wire.status}</Cd></Sts><BookgDt><Dt>{wire.day}</Dt></BookgDt>"
        f"<AcctSvcrRef>{wire.reference}</AcctSvcrRef><BkTxCd/>"
        f"<NtryDtls>{''.join(parts) or _payment(wire)}</NtryDtls></Ntry>\n"
    )


def _document(kind, message, body):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.08">'
        f"<{message}><GrpHdr><MsgId>1</MsgId></GrpHdr>{body}</{message}></Document>"
    )


def _account(iban):
    return f"<Id>1</Id><Acct><Id><IBAN>{iban}</IBAN></Id></Acct>"


def camt053(*wires, opening="0", closing=None, day=OPEN_DAY, iban=HOUSE_IBAN, currency="USD"):
    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{_amount(amount, currency)}"
        f"<Dt><Dt>{day}</Dt></Dt></Bal>"
        for code, amount in (("OPBD", opening), ("CLBD", closing or closing_of(opening, wires)))
    )
    entries = "".join(_entry(wire, currency) for wire in wires)
    return _document("053", "BkToCstmrStmt", f"<Stmt>{_account(iban)}{balances}{entries}</Stmt>")


def camt054(*wires):
    body = f"<Ntfctn>{_account(HOUSE_IBAN)}{''.join(_entry(w, 'USD') for w in wires)}</Ntfctn>"
    return _document("054", "BkToCstmrDbtCdtNtfctn", body)


def mt940(*wires, opening="0", day=OPEN_DAY, account=HOUSE_IBAN, number=1):
    def figure(amount):
        return f"{abs(Decimal(amount)):.2f}".replace(".", ",")

    def balance(tag, amount):
        mark = "D" if Decimal(amount) < 0 else "C"
        return f":{tag}:{mark}{day[2:].replace('-', '')}USD{figure(amount)}"

    rows = [":20:TEST", f":25:{account}", f":28C:{number}/1", balance("60F", opening)]
    for wire in wires:
        is_debit, booked = Decimal(wire.amount) < 0, wire.day[2:].replace("-", "")
        mark = ("RC" if is_debit else "RD") if wire.is_reversal else "D" if is_debit else "C"
        reference = f"//{wire.reference[:16]}" if wire.reference else ""
        rows.append(f":61:{booked}{booked[2:]}{mark}{figure(wire.amount)}NTRFNONREF{reference}")
        wrapped = (wire.text[n : n + 65] for n in range(0, len(wire.text), 65))
        rows += [":86:" + "\r\n".join(wrapped)] if wire.text else []
    return "\r\n".join([*rows, balance("62F", closing_of(opening, wires)), "-", ""])


def table(*wires):
    rows = (f"{w.day},{w.amount},{w.reference},{w.text}" for w in wires)
    return "\n".join(["date,amount,reference,text", *rows, ""])


def saved(folder, content):
    path = folder / f"statement-{next(_numbers)}.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
