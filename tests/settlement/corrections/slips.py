"""Making slips and repairing them as an operator does, and comparing with days that had none."""

from collections import Counter
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Posting
from clearing.models import OpenPosition
from contracts.models import BusinessDay
from core import clock
from core.audit_log import Stamp
from margin.models import Delivery
from novate.unloading.services import unload_file
from settlement.audit import find_differences
from settlement.corrections.models import Adjustment
from settlement.corrections.rates import correct_rate
from settlement.corrections.workings import steps_of
from settlement.reports import REPORTS
from tests.settlement.busts.desk import Desk
from tests.settlement.busts.test_cash import intervene

FRI, MON, TUE, WED, THU = (f"2016-07-{day}" for day in (22, 25, 26, 27, 28))
# The first three end on Wednesday, gold by delivery.
GOLD, RUPEE, STERLING, FAR = "DG-20160727", "DINR-20160727", "DINRGBP-20160727", "DINRGBP-20160829"
SPOTS = {FRI: "1.3105", MON: "1.3261", TUE: "1.3007", WED: "1.3113", THU: "1.3225"}
RBI = f"{WED},67.2369,73.9337,88.2484"


class Operator(Desk):
    def file(self, kind, *rows):
        """Loads them, and returns the file."""
        self.house.load_path(kind, path := self.house.file(kind, *rows))
        return path

    def late(self, kind, *rows):
        self.again(kind, path := self.house.file(kind, *rows))
        return path

    def again(self, kind, path):
        return self.house.load_path(kind, path, correction="It came late")

    def unload(self, kind, path):
        stamp = Stamp("test", clock.now())
        return unload_file(kind=kind, path=path, reason="The wrong file", stamp=stamp)

    def correct_rate(self, day, kind, currency, rate):
        asked = {"day": date.fromisoformat(day), "currency": currency, "rate": Decimal(rate)}
        return correct_rate(**asked, kind=kind, reason="Typo", stamp=Stamp("test", clock.now()))

    def spots(self, **wrong):
        self.file("spot", *(f"{day} 23:55,GBP,{rate}" for day, rate in (SPOTS | wrong).items()))

    def move_on(self, day, *lines, time="23:56"):
        self.day = day
        self.move(*lines, time=time)

    def approve(self, kind, day, **details):
        intervene(self, kind, day, **details)


def row(name, day, time, instrument, lots, price, buyer="1001/H1", seller="5001/H1", kind=""):
    sides = f"{buyer},{seller}".replace("/", ",")
    return f"{name},{day} {time},{instrument},{lots},{price},{sides},{kind}"


def settled_days():
    return [str(day) for day in BusinessDay.objects.exclude(settled_at=None)]


def outcome(house):
    """Lifetime USD and lots of each holding, awaited deliveries, and each ledger balance."""
    found = Counter()
    for day in settled_days():
        paid = house.report("variation", day) + house.report("premiums", day)
        for each in paid + house.report("adjustments", day):
            what = "fees" if each.get("kind") == "fee_correction" else "variation"
            holding = each["member"], each["account"], each["instrument"]
            found[*holding, what] += Decimal(each["amount_usd"])
        for each in house.report("fees", day):
            holding = each["member"], each["account"], each["instrument"]
            found[*holding, "fees"] -= Decimal(each["amount_usd"])
    for each in OpenPosition.objects.all():
        found[str(each.account), str(each.instrument), "lots"] = each.net
    for each in Delivery.objects.filter(done=None):
        found[str(each.account), str(each.instrument), "to deliver"] += each.lots
    for code, amount in Posting.objects.values_list("account__code", "amount_usd"):
        found["ledger", code] += amount
    return {key: figure for key, figure in found.items() if figure}


def reports(house, days):
    return {(name, day): house.report(name, day) for name in REPORTS for day in days}


def assert_as_with_no_slip(house, story):
    """The story is told whether it has the slip. It ends with a run, which posts the repairs."""
    with transaction.atomic():
        story(False)
        expected = outcome(house)
        transaction.set_rollback(True)
    story(True)
    assert outcome(house) == expected
    assert not Adjustment.objects.pending()
    assert find_differences() == []
    for adjustment in Adjustment.objects.all():
        assert steps_of(adjustment)[-1].figure == adjustment.amount_usd
    return expected
