"""The bank that keeps the house's account. It knows only the wires and files that reach it."""

from decimal import Decimal
from itertools import count
from xml.etree import ElementTree

from tests.banking.statements import files

FORMATS = ("camt.053", "MT940", "camt.054", "table")
WITH_BALANCES = FORMATS[:2]


class Bank:
    def __init__(self, opening_usd):
        self.balance = self._stated = Decimal(opening_usd)
        self.wires = []  # Since its last statement.
        self._numbers = count(1)

    def next_reference(self):
        return f"WIRE{next(self._numbers):07}"

    def book(self, usd, text, day, reference=None):
        wire = files.Wire(f"{usd:.2f}", reference or self.next_reference(), text, str(day))
        self.wires.append(wire)
        self.balance += usd
        return wire.reference

    def execute(self, payment_file, day):
        """Pays what a pain.001 tells it to. Returns each payment's reference, IBAN and amount."""
        payments = [
            (
                each.findtext("{*}PmtId/{*}EndToEndId"),
                each.findtext("{*}CdtrAcct/{*}Id/{*}IBAN"),
                Decimal(each.findtext("{*}Amt/{*}InstdAmt")),
            )
            for each in ElementTree.fromstring(payment_file).findall(".//{*}CdtTrfTxInf")
        ]
        for reference, _, usd in payments:
            self.book(-usd, reference, day)
        return payments

    def written_as(self, name, day):
        wires, balances = self.wires, {"opening": self._stated, "day": str(day)}
        if name in WITH_BALANCES:
            return (files.camt053 if name == "camt.053" else files.mt940)(*wires, **balances)
        return (files.camt054 if name == "camt.054" else files.table)(*wires)

    def turn_page(self):
        self._stated, self.wires = self.balance, []
