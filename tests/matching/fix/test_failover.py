"""Real gateway processes, one of which is killed in mid-flow."""

from django.contrib.auth.hashers import PBKDF2PasswordHasher

from clearing.models import Movement
from matching.fix.models import Session
from matching.models import Order
from tests.fixtures import PASSWORD
from tests.matching.fix.client import Client, execution
from tests.matching.fix.conftest import fix_user, port_in
from tests.processes import wait_until

ORDERS = 24


def cleared(member):
    return sorted(
        (each.trade.reference, each.account.code, each.instrument.name, each.lots, each.price)
        for each in Movement.objects.filter(account__member__code=member)
    )


def test_after_a_kill_a_standby_gives_each_execution_exactly_once(market, attached):
    gateways = [attached.fix_gateway() for _ in range(2)]
    users = [fix_user(market, "1001/H1"), fix_user(market, "1001", drop_copy=True)]
    users.append(fix_user(market, "50002/H1"))
    # A real process does not know the tests' quick hasher.
    hashed = PBKDF2PasswordHasher().encode(PASSWORD, "a" * 22)
    for user in users:
        user.password = hashed
        user.save()
    leader = wait_until(lambda: next((g for g in gateways if "listening" in g.output), None))
    (standby,) = (each for each in gateways if each is not leader)
    trader, copy, guarded = (Client(user.code, port_in(leader.output)) for user in users)
    trader.log_on()
    copy.log_on()
    guarded.log_on("8013=Y").order("11=guarded 38=1 44=2390")
    assert "listening" not in standby.output

    for price in ("2400.00", "2401.00"):
        market.place(market.dealer, "sell", 100, price)
    trader.order("11=resting 38=4 44=2399")
    for number in range(ORDERS):
        trader.request("D", f"11=o{number} 38={number % 3 + 1} 44=2401")
    reports = [trader.receive() for _ in range(6)]
    # More is sent, and stored, than either client ever reads from this gateway.
    wait_until(lambda: Order.objects.filter(user=users[0]).count() > 10)
    leader.kill()
    market.place(market.dealer, "sell", 4, "2399.00")

    standby.wait_until(lambda: "listening" in standby.output)
    trader.port = copy.port = port_in(standby.output)
    trader.log_on()
    while sum(each.get(39) == "2" for each in reports) < ORDERS + 1:
        reports.append(trader.receive())
    reports += trader.drain()
    assert any(each.get(43) == "Y" for each in reports)
    assert sorted(execution(each) for each in reports if each[150] == "F") == cleared("1001")
    assert [each[11] for each in reports if each[150] == "0"] == [f"o{n}" for n in range(ORDERS)]
    assert {each[150] for each in reports} <= {"0", "F", "I"}
    assert sum(lots for *_, lots, _ in cleared("1001")) == 4 + 2 * ORDERS

    copy.log_on()
    assert sorted(execution(copy.receive()) for _ in cleared("1001")) == cleared("1001")
    copy.log_out()
    wait_until(lambda: not Order.objects.working().filter(user=users[2]).exists())

    standby.process.terminate()
    trader.expect("35=5")
    for client in (trader, copy, guarded):
        client.drop()
    assert standby.process.wait() == 0
    assert not Session.objects.exclude(connection=None).exists()
    assert PASSWORD not in leader.output + standby.output
    assert "Traceback" not in leader.output + standby.output
