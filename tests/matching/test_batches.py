"""Many instructions at once, checked from memory."""

from decimal import Decimal
from itertools import combinations

import pytest
from guardian.shortcuts import assign_perm, remove_perm

from accounts.models import USE_ACCOUNT, Account
from contracts.models import Instrument, Product
from core import clock
from core.refusals import Refusal
from matching import batches, orders, sending
from matching.batches import Amending, Cancelling, Placing
from matching.engine import commands
from matching.known import Known, Names
from matching.models import Order
from members.models import User
from members.roles import Role
from tests.matching.fixtures import GOLD, Market


@pytest.fixture
def desk(house, redis, monkeypatch):
    """No worker, and so no commits."""
    return Market(house, monkeypatch)


def placing(actor, side=1, lots=1, price="2400", *, account="H1", instrument=GOLD, **more):
    terms = {"side": side, "lots": lots, "price": Decimal(price)}
    return Placing(actor=actor, account=account, instrument=instrument, terms=terms, **more)


def codes(outcomes):
    return [each.code if isinstance(each, Refusal) else "" for each in outcomes]


def test_each_has_its_own_outcome_in_order_and_a_retry_changes_nothing(market, monkeypatch):
    monkeypatch.setattr(sending, "MOST_AT_ONCE", 4)
    broker, dealer = market.broker, market.dealer
    resting, doomed = (market.place(broker, "buy", 5, price) for price in ("2399", "2398"))
    colleague = market.trader("1001/H1")
    instructions = [
        Amending(actor=broker, order_id=resting.pk, price=Decimal(2400), client_order_id="a"),
        placing(dealer, -1, 2, client_order_id="a"),
        placing(broker, price="2400.05"),
        Cancelling(actor=broker, order_id=doomed.pk, client_order_id="b"),
        placing(broker, price="1200", client_order_id="c"),
        placing(broker, lots=9, client_order_id="a"),
        Cancelling(actor=dealer, order_id=resting.pk),
        Cancelling(actor=colleague, order_id=resting.pk),
        Amending(actor=broker, order_id=10**30, lots=1),
        placing(broker, instrument="DG\0"),
        placing(dealer, -1, 1, client_order_id="d"),
    ]
    expected = ["", "", "off_tick", "", "outside_band", "client_order_id_reused", "unknown_order"]
    expected += ["forbidden", "unknown_order", "unknown_instrument", ""]

    first, again = batches.carry_out(instructions), batches.carry_out(instructions)

    assert codes(first) == codes(again) == expected
    assert "It is now" in first[4].message
    assert [again[n].order_id for n in (0, 1, 3, 10)] == [first[n].order_id for n in (0, 1, 3, 10)]
    assert (first[1].is_repeat, again[1].is_repeat) == (False, True)
    stored = Order.objects.order_by("pk").values_list("status", "filled_lots")
    assert list(stored) == [("partly_filled", 3), ("cancelled", 0), ("filled", 2), ("filled", 1)]

    # One that cannot be stored fails alone, and its neighbours keep their order.
    terms = ("1001", str(resting.account_id), str(broker.pk), str(resting.instrument_id), 1, 1)
    order = commands.NewOrder(0, "", *terms, 23900)
    sent = sending.send_all([sending.Sendable(order, "T", name) for name in ("p", "x" * 65, "q")])
    assert codes(sent) == ["", "command_failed", ""]
    assert sent[2].order_id == sent[0].order_id + 1


def test_nothing_is_sent_after_a_part_that_did_not_reach_the_market(desk, monkeypatch):
    monkeypatch.setattr(sending, "MOST_AT_ONCE", 2)
    outcomes = batches.carry_out([placing(desk.broker, lots=lots) for lots in (1, 0, 1, 1)])
    assert codes(outcomes) == ["market_down", "invalid_quantity", "market_down", "too_late"]


def test_a_change_counts_from_the_next_check_whoever_made_it(desk, django_assert_num_queries):
    broker, account = desk.broker, desk.broker.usual_account

    def verdict(**terms):
        return codes(batches.check([placing(broker, **terms)]))[0]

    assert verdict() == ""
    with django_assert_num_queries(1):
        assert codes(batches.check([placing(broker)] * 100)) == [""] * 100

    remove_perm(USE_ACCOUNT, broker, account)
    assert verdict() == "account_not_allowed"
    assign_perm(USE_ACCOUNT, broker, account)
    user, accounts = User.objects.filter(pk=broker.pk), Account.objects.filter(pk=account.pk)
    for rows, name, barring, usual in (
        (user, "is_active", False, True),
        (user, "roles", [], ["TU"]),
        (accounts, "closed_at", clock.now(), None),
    ):
        assert verdict() == ""
        rows.update(**{name: barring})
        assert verdict() == "account_not_allowed"
        rows.update(**{name: usual})

    assert verdict(instrument="DG-20260326") == "unknown_instrument"
    Instrument.objects.filter(name=GOLD).update(name="DG-20260326")
    assert (verdict(instrument="DG-20260326"), verdict()) == ("", "unknown_instrument")
    assert verdict(instrument="DG-20260326", price="2400.10") == ""
    Product.objects.filter(symbol="DG").update(step=5)
    assert verdict(instrument="DG-20260326", price="2400.10") == "off_tick"


def test_memory_lets_each_pair_of_roles_trade_where_the_database_does(desk):
    Account.objects.filter(member__code="1001", code="H2").update(closed_at=clock.now())
    account_ids = set(Account.objects.values_list("pk", flat=True))
    allowed = set()
    for roles in combinations(Role.values, 2):
        User.objects.filter(pk=desk.broker.pk).update(roles=roles)
        known = Known(Names(user_ids={desk.broker.pk}, account_ids=account_ids))
        user = known.users[desk.broker.pk]
        found = frozenset(pk for pk, each in known.accounts.items() if known.may_trade(user, each))
        assert found == set(orders.tradable_accounts(user).values_list("pk", flat=True)), roles
        allowed.add(found)
    assert len(allowed) == 3  # None, the granted one, and all of the member's.
