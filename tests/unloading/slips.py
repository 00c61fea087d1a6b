"""Loading a file by mistake, undoing it, and comparing the book with one that never had it."""

import io
from collections import Counter
from decimal import Decimal

from django.core.management import call_command
from django.db import transaction

from clearing.models import Position
from contracts.models import BusinessDay, Instrument
from settlement.corrections.models import Adjustment
from tests.web.book import GOLD, OPEN_DAY, RUPEE

FAR_GOLD = "DG-20160928"
REPORTS = ("prices", "positions", "variation", "fees", "obligations", "margin", "adjustments")


def run(*args):
    """What a command prints: its result, and then its messages."""
    result, messages = io.StringIO(), io.StringIO()
    call_command(*map(str, args), stdout=result, stderr=messages)
    return result.getvalue() + messages.getvalue()


def loaded(house, kind, *rows, **options):
    path = house.file(kind, *rows, **options)
    run("load", kind, path)
    return path


def unload(kind, path, *options):
    return run("unload", kind, path, "--reason", "The wrong file", *options)


def trade(name, lots=1, price="1355.00", *, at=f"{OPEN_DAY} 10:00", of=GOLD, buyer="1001/H1"):
    return f"{name},{at},{of},{lots},{price},{buyer.replace('/', ',')},50002,H1,"


def settle(house, day=OPEN_DAY):
    house.price(day, RUPEE, "114.25")
    house.load("spot", f"{day} 23:55,GBP,1.6")
    house.settle(day)
    assert run("audit").startswith("Audit clean")


def in_a_twin(play):
    """What `play` returns, with nothing of it left behind."""
    with transaction.atomic():
        result = play()
        transaction.set_rollback(True)
    return result


def day_as_settled(house, day=OPEN_DAY):
    return {name: house.report(name, day) for name in REPORTS} | {"marks": marks_of_use()}


def marks_of_use():
    traded = Instrument.objects.exclude(last_traded_on=None).values_list("name", "last_traded_on")
    return set(traded), list(BusinessDay.objects.values_list("date", "has_movements"))


def lifetime():
    """Each account's lots now, and all the USD that the runs have paid it."""
    last = BusinessDay.objects.exclude(settled_at=None).last().date
    totals = Counter()
    for each in Position.objects.select_related("account__member", "instrument"):
        totals[str(each.account), "cash"] += each.variation_usd - each.fees_usd
        totals[str(each.account), each.instrument.name] += each.lots * (each.day == last)
    for each in Adjustment.objects.exclude(posted_on=None):
        totals[str(each.account), "cash"] += each.amount_usd
    return {key: Decimal(total) for key, total in totals.items() if total}
