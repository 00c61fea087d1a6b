"""Those who ask for, accept and approve moves, on the two-day book.

It leaves 1001/H1 long 6 gold, 1001/H2 long 1 and 5001/H1 short 10, at 1353.00. A lot gains 32 USD
for each 1.00 in price, and costs 0.52 in fees.
"""

from datetime import UTC, datetime

import pytest
from django.test import Client

from approvals import services as requests
from clearing.moves.lines import PositionLine
from clearing.moves.services import ask_for_moves
from core.refusals import BadLines
from members.models import Member
from tests.fixtures import everything_stored
from tests.web.book import GOLD, OPEN_DAY, RUPEE
from tests.web.reading import find

NOW = datetime(2016, 7, 13, 12, tzinfo=UTC)


class Desk:
    def __init__(self, house):
        self.house = house
        self.asker, self.taker = house.user("TRU", "1001"), house.user("TRU", "5001")
        self.staff = house.user("CLEARING")

    def trade(self, reference, lots, price, buyer="1001/H1", seller="50002/H1"):
        sides = f"{buyer},{seller}".replace("/", ",")
        self.house.load("trades", f"{reference},{OPEN_DAY} 10:00,{GOLD},{lots},{price},{sides},")

    def ask(self, *lines, user=None, member="1001"):
        member = Member.objects.get(code=member)
        return ask_for_moves(member=member, lines=lines, user=user or self.asker, now=NOW)

    def refused(self, *lines):
        before = everything_stored()
        with pytest.raises(BadLines) as raised:
            self.ask(*lines)
        assert everything_stored() == before
        return raised.value

    def see_through(self, *lines):
        (request,) = self.ask(*lines).requests
        if request.counterparty:
            requests.accept(request=request, user=self.taker, now=NOW)
        requests.approve(request=request, user=self.staff, now=NOW)
        return request

    def settle(self, gold="1360.00"):
        self.house.price(OPEN_DAY, GOLD, gold)
        self.house.price(OPEN_DAY, RUPEE, "114.25")
        self.house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
        self.house.settle(OPEN_DAY)
        self.house.command("audit")

    def day_of(self, holder):
        """Lots, VM and the trade fee in gold."""
        member, account = holder.split("/")
        where = {"member": member, "account": account, "instrument": GOLD}
        found = (
            self.house.report("positions", OPEN_DAY, "quantity", **where),
            self.house.report("variation", OPEN_DAY, "amount_usd", **where),
            self.house.report("fees", OPEN_DAY, "amount_usd", fee="trade", **where),
        )
        return tuple(column[0] if column else "0" for column in found)


def long_gold(quantity, **where):
    ends = {"from_account": "H1", "to_account": "H3"} | where
    return PositionLine(instrument=GOLD, direction="long", quantity=quantity, **ends)


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def press(client, response, label, **typed):
    """Send the form that has this button as a browser would, with these fields typed over."""
    (button,) = find(response, f"//button[normalize-space()='{label}' or @aria-label='{label}']")
    (form,) = button.xpath("ancestor::form")
    values = {name: value or "" for name, value in form.fields.items()}
    values |= {name.replace("__", "-"): value for name, value in typed.items()}
    if button.get("name"):
        values[button.get("name")] = button.get("value")
    return client.post(form.action or response.request["PATH_INFO"], values, follow=True)
