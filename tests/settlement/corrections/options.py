"""Rupee options in their last week. A tick of 0.01 is worth 2 USD, and the strike is 147.06.

    Monday's trades                                   premium
    C1  1001/H1 buys 10 calls at 0.50 from 5001/H1      1,000
    C2  1001/H2 buys 4 calls at 0.55 from 50002/H1        440
    P1  50002/H2 buys 6 puts at 0.40 from 5001/H2         480

On Wednesday an RBI rate of 67.50 ends the future at 148.15, and a call pays 218 USD. One of 68.50
ends it at 145.99, and a put pays 214.
"""

from collections import Counter
from datetime import date
from decimal import Decimal

from accounts.models import Account
from clearing.models import OpenPosition
from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from settlement.audit import find_differences
from settlement.exercise.models import Decline
from tests.options import CALL, FUTURE, PUT, volatility
from tests.settlement.corrections.slips import Operator, row, settled_days

MON, TUE, WED, THU = (f"2016-12-{day}" for day in (26, 27, 28, 29))
HIGH, LOW = f"{WED},67.50,71.00,83.00", f"{WED},68.50,71.00,83.00"
TRADES = (
    row("C1", MON, "10:00", CALL, 10, "0.50"),
    row("C2", MON, "10:10", CALL, 4, "0.55", "1001/H2", "50002/H1"),
    row("P1", MON, "10:20", PUT, 6, "0.40", "50002/H2", "5001/H2"),
)
PREMIUMS = {
    **{"1001/H1": -1000, "5001/H1": 1000, "1001/H2": -440, "50002/H1": 440},
    **{"50002/H2": -480, "5001/H2": 480},
}


class OptionDesk(Operator):
    def __init__(self, house):
        super().__init__(house)
        self.day, self.instrument, self.future = MON, CALL, FUTURE

    def close(self, *days, price="147.00"):
        for day in days:
            if day < WED:
                self.house.price(day, self.future, price)
                volatility(self.house, day, 6, self.future)
            self.house.settle(day)

    def expire(self, rbi=HIGH):
        path = self.file("rbi", rbi)
        self.house.settle(WED)
        return path

    def decline(self, name, series, lots=None):
        member, code = name.split("/")
        Decline.objects.create(
            day=WED,
            account=Account.objects.get(member__code=member, code=code),
            instrument=Instrument.objects.get(name=series),
            lots=lots,
            received_at=self.at("12:00"),
            entered_at=self.at("12:00"),
            entered_by="test",
        )

    def paid(self):
        """Each account's USD over all days, without fees. The audit must be clean."""
        assert find_differences() == []
        paid = Counter()
        for day in settled_days():
            for report in ("variation", "premiums", "adjustments"):
                for each in self.house.report(report, day):
                    if each.get("kind") not in ("fee_correction", "bust_fee"):
                        paid[f"{each['member']}/{each['account']}"] += Decimal(each["amount_usd"])
        return {name: usd for name, usd in paid.items() if usd}


def plus(*amounts):
    total = Counter()
    for each in amounts:
        total.update({name: Decimal(usd) for name, usd in each.items()})
    return {name: usd for name, usd in total.items() if usd}


def held(series=CALL):
    rows = OpenPosition.objects.filter(instrument__name=series).exclude(net=0)
    return {str(each.account): each.net for each in rows}


def in_force(day, name):
    return ticks_in_force(date.fromisoformat(day))[Instrument.objects.get(name=name).pk]
