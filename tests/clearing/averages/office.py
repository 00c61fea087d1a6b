"""1001 buys gold in H1, and allocates it to its accounts A, B and C, or to 50002.

A tick of 0.10 is worth 3.20 USD. The usual fills are 1 lot at 1355.00, 2 at 1355.10 and 4 at
1355.50. That is 22 ticks over 1355.00 for 7 lots, so the average rounds up to 1355.40, and the
residual is 28 - 22 = 6 ticks, or 19.20 USD.
"""

from collections import Counter
from decimal import Decimal

from approvals import services as requests
from clearing.averages import services
from clearing.averages.splits import Part
from clearing.models import OpenPosition
from contracts.models import BusinessDay
from settlement.audit import averages, find_differences
from settlement.audit.naming import named
from tests.settlement.corrections.slips import FRI, Operator, row, settled_days

GOLD = "DG-20160928"
FILLS = {"F1": (1, "1355.00"), "F2": (2, "1355.10"), "F3": (4, "1355.50")}


def parts(**lots):
    """An account that starts with H is of 50002."""
    return [
        Part(to_member="50002" if code[0] == "H" else "", to_account=code, quantity=quantity)
        for code, quantity in lots.items()
    ]


class Office(Operator):
    def __init__(self, house):
        super().__init__(house)
        self.day, self.instrument, self.user = FRI, GOLD, self.loser
        self.now = self.at("12:00")
        house.load("accounts", *(f"1001,{code},Test {code},house" for code in "ABC"))

    def rows(self, fills, sells=False):
        sides = ("1001/H1", "5001/H1")[:: -1 if sells else 1]
        return [row(name, FRI, "10:00", self.instrument, *f, *sides) for name, f in fills.items()]

    def fill(self, fills=FILLS, sells=False):
        return self.file("trades", *self.rows(fills, sells))

    def group(self, names=tuple(FILLS), **lots):
        asked = {"trade_ids": list(names), "parts": parts(**lots)}
        made = services.make_group(**asked, user=self.user, now=self.now)
        self.requests = made.requests
        return made.groups[0]

    def allocate(self, group, **lots):
        asked = {"group": group, "parts": parts(**lots)}
        return services.allocate(**asked, user=self.user, now=self.now).requests

    def undo(self, group):
        return services.undo_group(group=group, user=self.user, now=self.now).requests

    def see_through(self, request):
        taker = self.house.user("TRU", request.counterparty.code)
        requests.accept(request=request, user=taker, now=self.now)
        requests.approve(request=request, user=self.house.user("CLEARING"), now=self.now)

    def close(self, day=FRI, price="1360.00"):
        """The whole audit is slow, so the first day has only its checks of groups."""
        self.settle(day, price)
        if day != FRI:
            assert find_differences() == []
        for check in averages.checks_of(BusinessDay.objects.get(date=FRI)):
            assert named(check, {"day": FRI}) == []

    def usd(self, *reports, **where):
        """What these reports have paid each account but the other side's, over all days."""
        paid = Counter()
        for day in settled_days():
            for report in reports or ("variation", "adjustments"):
                for each in self.house.report(report, day, **where):
                    if each["member"] != "5001" and each.get("kind") != "fee_correction":
                        paid[f"{each['member']}/{each['account']}"] += Decimal(each["amount_usd"])
        return {name: str(usd) for name, usd in paid.items() if usd}


def lots_held():
    held = OpenPosition.objects.exclude(net=0).exclude(account__member__code="5001")
    return {str(each.account): each.net for each in held}
