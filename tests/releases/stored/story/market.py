"""Orders, through the real matching worker and FIX gateway."""

from contextlib import contextmanager
from decimal import Decimal
from threading import Event, Thread

from accounts.models import Account
from core.locks import Lock, is_held
from matching import orders
from matching.desk.messages import request_quote
from matching.fix import gateway
from matching.worker import loop
from tests.matching.fix.client import Client, has
from tests.processes import free_port, wait_until
from tests.releases.stored.story.facts import GOLD, PASSWORD
from tests.releases.stored.story.stage import instrument, user

BUY, SELL = 1, -1


@contextmanager
def _in_a_thread(run, **options):
    stop = Event()
    thread = Thread(target=run, args=[stop], kwargs=options, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@contextmanager
def matching(stage, *, is_demo=False):
    wait_until(lambda: not is_held(Lock.MATCHER))
    with _in_a_thread(loop.run, now=stage.clock, is_demo=is_demo):
        wait_until(lambda: is_held(Lock.MATCHER))
        yield


def place(holder, side, lots, price, **terms):
    member, code = holder.split("/")
    account = Account.objects.get(member__code=member, code=code)
    terms |= {"side": side, "lots": lots, "price": Decimal(price)}
    ticket = orders.Ticket(account=account, instrument=instrument(GOLD), **terms)
    return orders.place(actor=user(f"{member}_TU"), ticket=ticket).order


def trade_on_screen(stage):
    request_quote(instrument=instrument(GOLD), lots=5, **stage.by("1001_TU"))
    offer = place("5001/H1", SELL, 9, "1328.50", display_lots=3)
    place("1001/S1", BUY, 4, "1328.50")
    orders.amend(actor=user("5001_TU"), order=offer, price=Decimal("1328.40"))
    place("50002/H1", BUY, 2, "1310.00", validity="gtc")


def trade_by_fix():
    port = free_port()
    with _in_a_thread(gateway.run, host="127.0.0.1", port=port):
        client = Client("1001_FIX", port)
        wait_until(lambda: _connects(client))
        has(client.ask_to_log_on(password=PASSWORD), "35=A")
        client.next_in += 1
        has(client.order(f"11=a 55={GOLD} 38=2 44=1328.0"), "150=0")
        client.request("G", f"11=b 41=a 55={GOLD} 38=2 44=1328.4")
        client.expect("150=5")
        client.expect("150=F 39=2")
        client.log_out()


def _connects(client):
    try:
        return client.connect()
    except ConnectionRefusedError:
        return None
