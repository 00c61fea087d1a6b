"""The preview is the run, and leaves nothing behind."""

import io
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import connection

from approvals.models import Notification
from clearing.models import Trade
from contracts.models import Confirmation, SettlementPrice
from core import clock
from core.locks import Lock, is_held
from matching.worker.journal import Journal
from settlement.review.cash import cash_lines
from settlement.review.prices import Traded
from settlement.review.rehearsal import preview
from settlement.review.summary import summary_of
from settlement.schedule import Status, run_status
from tests.approvals.controls import approve, turn_on
from tests.clearing.moves.desk import Desk, long_gold
from tests.clients import Api
from tests.fixtures import everything_stored
from tests.matching import fixtures as matching
from tests.settlement.busts import desk as busts
from tests.settlement.review.gold import CRUDE, GOLD, MONDAY, RIGHT, TUESDAY, WEDNESDAY, WRONG, nets


def reviews_through(day, **options):
    through = date.fromisoformat(str(day))
    return preview(through=through, actor="test", **{"clock": clock.now} | options)


def tables():
    return connection.introspection.table_names(include_views=True), everything_stored()


def settle_as_previewed(house, day):
    """Settle, and check that this posted just what the preview said, which changed nothing."""
    before = tables()
    reviews = reviews_through(day)
    assert tables() == before
    house.settle(str(day))
    for review in reviews:
        assert review.would_post
        assert (review.summary, review.cash) == (summary_of(review.day), cash_lines(review.day))
        stored = SettlementPrice.objects.filter(day=review.day, price_ticks__isnull=False)
        assert {(p.instrument, p.value, p.method) for p in review.prices} == {
            (p.name, p.price, p.method) for p in stored
        }
    return reviews


def said(*args):
    errors = io.StringIO()
    call_command(*args, stdout=io.StringIO(), stderr=errors)
    return errors.getvalue()


def test_a_held_price_comes_first_with_the_cash_that_it_would_post(gold):
    gold.trade(f"{TUESDAY} 09:00", GOLD, 3, "2423.00", "1001/H2", "1001/H1", "block")
    for time, lots, price in (("11:00", 1, "45.40"), ("12:00", 2, "45.00"), ("13:00", 1, "45.20")):
        gold.trade(f"{TUESDAY} {time}", CRUDE, lots, price, "1001/S1", "1001/N1")
    gold.price(TUESDAY, GOLD, WRONG)
    before = tables()
    (review,) = reviews_through(TUESDAY)
    assert (tables(), run_status()) == (before, Status.NOT_STARTED)

    first, second = review.prices
    assert (first.instrument, first.verdict, first.holds_run) == (GOLD, "impossible", True)
    assert [str(first.previous), str(first.change_percent)] == ["2420.00", "-89.99"]
    assert first.trades == Traded(1, 2, *[Decimal(2421)] * 3)
    assert (second.value, second.verdict) == (Decimal("45.15"), "usual")
    assert second.trades == Traded(3, 4, Decimal("45"), Decimal("45.4"), Decimal("45.2"))
    assert not review.would_post
    assert review.summary.confirmed == []
    # The block trade adds 3.12 of fees to 3001's house.
    assert [(str(c.net_usd), str(c.usual_net_usd), c.is_far_out) for c in review.cash[:2]] == [
        ("-51152234.56", "23043.36", True),
        ("51152229.36", "23804.64", True),
    ]


def test_the_command_marks_held_cash_and_settles_once_the_price_is_right(gold):
    gold.price(TUESDAY, GOLD, WRONG)
    printed = gold.command("settle", TUESDAY, "--preview")
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert "Cash and calls in USD, HELD (a negative net is a pay-in):" in lines
    assert (
        f"{GOLD} 242.20 2,420.00 -89.99 1 2 2,421.00 2,421.00 2,421.00 manual "
        "IMPOSSIBLE, holds the run"
    ) in lines
    assert (
        "3001 house -51,152,230.40 1.04 0.00 -51,152,231.44 23,043.36 0.00 - FAR OUT: cash" in lines
    )

    gold.price(TUESDAY, GOLD, RIGHT)
    assert "would post, and nothing stands out" in gold.command("settle", TUESDAY, "--preview")
    assert "pay-ins 46,913.04, pay-outs 46,910.96, fees 2.08" in said("settle", TUESDAY)
    assert nets(gold) == [("3001", "46910.96"), ("7001", "-46913.04")]
    assert gold.command("settle", TUESDAY, "--preview") == ""
    assert f"settled up to {TUESDAY}" in said("settle", TUESDAY, "--preview")


def test_cash_far_from_the_usual_is_marked_though_every_price_is_right(gold):
    gold.price(TUESDAY, GOLD, RIGHT)
    gold.trade(f"{TUESDAY} 11:00", GOLD, 20_000, "2421.00")
    (review,) = reviews_through(TUESDAY)
    assert review.headline == "The run would post, with 2 far-out line(s) of cash."
    assert all(line.is_net_far_out and line.is_call_far_out for line in review.cash)


def test_several_days_are_previewed_in_turn_with_adjustments_calls_and_lapses(gold):
    asker = Api(gold.user("CLEARING"))
    penalty = {"member": "1001", "amount_usd": "-250.75", "reason": "Late"}
    approve(asker.send("adjustments/manual/", penalty), gold.user("RISK"))
    (transfer,) = Desk(gold).ask(long_gold(1, to_account="H2")).requests
    gold.price(TUESDAY, GOLD, RIGHT)
    gold.trade(f"{WEDNESDAY} 10:00", GOLD, 1, "2423.00", "1001/S1", "5001/S1")
    tuesday, wednesday = settle_as_previewed(gold, WEDNESDAY)
    (adjusted,) = tuesday.adjustments
    assert (adjusted.count, str(adjusted.collected_usd)) == (1, "250.75")
    assert str(tuesday.summary.pay_out_usd) == "46660.21"
    assert (str(wednesday.prices[0].previous), wednesday.summary.calls) == (RIGHT, 2)
    assert tuesday.lapsing == tuesday.summary.lapsed
    assert [note.path for note in tuesday.lapsing] == [f"/requests/{transfer.pk}/"]
    assert (wednesday.adjustments, wednesday.summary.lapsed) == ([], [])


def test_it_stops_at_a_day_that_lacks_something_and_lists_it_all(gold):
    gold.trade(f"{WEDNESDAY} 10:00", "DINRGBP-20160727", 1, "114.00")
    printed = gold.command("settle", "2016-07-14", "--preview")
    assert printed.count("Preview of") == 2
    assert printed.count("Cash and calls") == 1
    for words in (f"{GOLD} has no price for {WEDNESDAY}", "No GBP spot", "No later day is shown"):
        assert words in printed


def test_a_day_that_has_not_closed_is_previewed_only_as_closed_early(house):
    day = "2199-07-11"
    house.load("instruments", "DG-21990729")
    house.trade(f"{day} 10:00", "DG-21990729", 1, 1300)
    before = tables()
    assert "has not closed yet" in house.failure("settle", day, "--preview")
    assert "fees 1.04" in house.command("settle", day, "--preview", "--close-early", "Test")
    assert tables() == before


def test_it_shows_busts_that_hold_wait_or_are_carried_out(house):
    desk = busts.Desk(house)
    desk.fair(time="23:49")
    desk.error("149.45", time="23:50")
    bust = desk.ask(time="23:52")
    (review,) = reviews_through(busts.DAY, clock=lambda: busts.at("23:58"))
    assert f"bust {bust} is undecided" in review.holds[0].text
    assert "until 00:20:00" in review.not_before
    assert "awaiting verification. It stays open" in review.busts[0].text

    desk.verify(bust, "23:59")
    desk.settle(busts.DAY)
    house.price(busts.NEXT_DAY, busts.RUPEE, "147.55")
    told = Notification.objects.count()
    (review,) = reviews_through(busts.NEXT_DAY)
    assert (busts.statuses(bust), Notification.objects.count()) == (["scheduled"], told)
    assert "carried out" in review.busts[0].text
    # 10 lots repriced from 149.45 to 148.05, at 2 USD a tick.
    assert [str(each.paid_usd) for each in review.adjustments] == ["2800.00"]
    assert replace(review, made_at=None) == replace(
        settle_as_previewed(house, busts.NEXT_DAY)[0], made_at=None
    )


def test_the_market_goes_on_after_a_preview_that_crossed_its_orders(market, redis):
    house, day = market.house, str(matching.DAY)
    market.place(market.broker, "buy", 1, "2399.00")
    market.place(market.dealer, "sell", 1, "2401.00")
    for user, side in ((market.broker, "buy"), (market.dealer, "sell")):
        market.place(user, side, 2, order_type="moc")
    market.stop()
    before, keys = tables(), {key: redis.dump(key) for key in redis.scan_iter()}
    printed = house.command("settle", day, "--preview", "--close-early", "A test")
    assert "2,400.00" in printed
    assert (tables(), is_held(Lock.BOOK)) == (before, False)
    assert {key: redis.dump(key) for key in redis.scan_iter()}.items() <= keys.items()

    market.start()
    market.place(market.dealer, "sell", 1, "2399.00")
    market.stop()
    Journal.restore().check_against_orders()
    market.set_time(f"{day} 23:59")
    settle_as_previewed(house, day)
    assert list(Trade.objects.order_by("id").values_list("lots", "price_ticks")) == [
        (1, 23990),
        (2, 23990),
    ]
    Journal.restore().check_against_orders()
    house.command("audit")


def test_confirming_says_what_it_accepted_and_can_be_previewed(gold):
    gold.price(TUESDAY, GOLD, WRONG)
    assert "is impossible" in gold.failure("settle", TUESDAY)
    assert "needs a reason" in gold.failure("settle", TUESDAY, "--confirm", " ")
    printed = gold.command("settle", TUESDAY, "--confirm", "It crashed", "--preview")
    assert ("impossible, confirmed" in printed, "HELD" in printed) == (True, False)
    assert not Confirmation.objects.exists()

    told = said("settle", TUESDAY, "--confirm", "It crashed")
    assert f"Accepted: The price of {GOLD} for {TUESDAY}, 242.20, is impossible" in told
    assert f"{GOLD} at 242.20, confirmed by command line: It crashed" in told
    assert nets(gold) == [("3001", "-51152231.44"), ("7001", "51152229.36")]


def test_a_held_run_says_how_to_confirm_only_the_figures_that_it_listed(gold):
    gold.price(TUESDAY, GOLD, WRONG)
    assert gold.failure("settle", TUESDAY).endswith(f"settle {TUESDAY} --confirm REASON.")
    refusal = gold.failure("settle", "2016-07-13")
    assert f"settle {TUESDAY} --confirm REASON. With a later date" in refusal


@pytest.mark.parametrize("options", [(), ("--confirm", "Go on")])
def test_a_price_that_awaits_its_second_person_holds_the_run(gold, options):
    turn_on()
    figure = {"need": "price", "subject": GOLD, "value": RIGHT}
    body = {"day": TUESDAY, "figures": [figure], "reason": "Poll"}
    asked = Api(gold.user("MARKET")).send("run/figures/", body)
    assert "awaits a second person" in gold.failure("settle", TUESDAY, *options)
    (review,) = reviews_through(TUESDAY)
    assert (review.would_post, review.summary.lapsed) == (False, [])
    approve(asked, gold.user("CLEARING"))
    gold.settle(TUESDAY)
    assert nets(gold)[0] == ("3001", "46910.96")
    assert summary_of(date.fromisoformat(MONDAY)).confirmed == []
