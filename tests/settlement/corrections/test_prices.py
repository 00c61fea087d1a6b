"""Each story runs twice: with the right price from the start, and with a wrong one corrected."""

import pytest
from django.db import transaction

from accounts.models import Account
from approvals.services import approve
from clearing.models import Move, Movement, Trade
from clearing.moves.booking import book
from contracts.models import Instrument, SettlementPrice
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from settlement.audit import find_differences
from settlement.corrections.models import Adjustment, PriceCorrection
from settlement.corrections.workings import steps_of
from tests.settlement.corrections.correcting import ask, cash, correct, staff
from tests.settlement.test_audit import tamper
from tests.web.book import variation_url
from tests.web.reading import find, rows

MON, TUE, WED, THU = "2016-07-11", "2016-07-12", "2016-07-13", "2016-07-14"
GOLD, STERLING = "DG-20160727", "DINRGBP-20160727"
CRUDE, MINI, QUANTO = "DWTI-20160719", "DWTIM-20160719", "DICO-20160719"


def assert_same_cash(house, right, corrected):
    with transaction.atomic():
        right()
        expected = cash(house)
        transaction.set_rollback(True)
    corrected()
    assert cash(house) == expected
    assert not Adjustment.objects.pending()
    assert find_differences() == []


def move(day, cause, source, destination, lots, trade=None):
    """Carried lots go at the previous settlement price, and a trade at its own."""
    previous = SettlementPrice.objects.filter(name=STERLING).last()
    source, destination = (
        Account.objects.get(member__code=name[:-3], code=name[-2:])
        for name in (source, destination)
    )
    made = Move(
        day=day,
        cause=cause,
        trade=trade,
        source=source,
        destination=destination,
        instrument=Instrument.objects.get(name=STERLING),
        lots=lots,
        price_ticks=(trade or previous).price_ticks,
    )
    book([made], stamp=Stamp("test", clock.now()))


def sterling_week(house, monday, tuesday="114.40", corrections=()):
    """The rate differs each day. Monday has a trade on close, and Tuesday a transfer.

    `corrections` are the day after whose run each is made, the price's day, and the price.
    """
    house.load(
        "trades",
        f"S1,{MON} 10:00,{STERLING},7,114.00,1001,H1,5001,H1,",
        f"S2,{MON} 11:00,{STERLING},3,114.10,50002,S1,5001,S1,",
        f"S3,{MON} 23:55,{STERLING},4,{monday},5001,H1,1001,H1,moc",
        f"S4,{TUE} 10:00,{STERLING},1,114.30,5001,N1,50002,S1,",
    )
    prices = {MON: monday, TUE: tuesday, WED: "114.07", THU: "114.11"}
    rates = {MON: "1.6261", TUE: "1.3007", WED: "1.4113", THU: "1.2"}
    house.load("prices", *(f"{day},{STERLING},{price},test" for day, price in prices.items()))
    closing = (f"{day} 23:55,GBP,{rate}" for day, rate in rates.items())
    house.load("spot", *closing, f"{TUE} 15:00,GBP,1.45")  # So that no rate jumps by a fifth.
    move(MON, Movement.Cause.GIVE_UP, "1001/H1", "1001/H2", -1, Trade.objects.get(reference="S3"))
    for day in prices:
        if day == TUE:
            move(TUE, Movement.Cause.POSITION_TRANSFER, "1001/H1", "50002/H1", 3)
        house.settle(day)
        for after, priced_day, price in corrections:
            if after == day:
                correct(house, priced_day, STERLING, price)


@pytest.mark.parametrize(
    ("tuesday", "corrections"),
    [
        pytest.param("114.40", [(MON, MON, "114.25")], id="before the next day settles"),
        pytest.param("114.40", [(WED, MON, "114.25")], id="days later"),
        pytest.param(
            "114.99",
            [
                (MON, MON, "113.01"),
                (MON, MON, "116.00"),
                (TUE, TUE, "114.40"),
                (WED, MON, "114.25"),
            ],
            id="again and again, and on two days running",
        ),
    ],
)
def test_a_daily_price_ends_as_if_it_had_been_right(house, tuesday, corrections):
    assert_same_cash(
        house,
        lambda: sterling_week(house, "114.25"),
        lambda: sterling_week(house, "115.52", tuesday, corrections),
    )


def test_the_workings_of_a_transfer_lead_to_the_move_and_count_it_in_the_adjustment(house, ops):
    sterling_week(house, "115.52", corrections=[(TUE, MON, "114.25")])
    variation = ops.get(variation_url("1001", "H1", STERLING, TUE))
    (moved,) = rows(ops.get(find(variation, "//a[.='Position transfer']/@href")[0]))
    assert moved[5:9] == ["3", "115.52", "1001/H1", "50002/H1"]

    def lots(day):
        found = Adjustment.objects.get(member__code="1001", account__code="H1", day=day)
        return [step.figure for step in steps_of(found) if step.unit == "lots"]

    # It bought 7, sold 4 on close and gave up one of those.
    assert (lots(MON), lots(TUE)) == ([4, 3], [4, -3])


def test_the_error_that_the_next_day_absorbs_is_not_paid_again(house):
    house.trade(f"{MON} 10:00", GOLD, 2, 1300)
    house.load("prices", f"{MON},{GOLD},1310,test", f"{TUE},{GOLD},1305,test")
    house.settle(MON)
    correct(house, MON, GOLD, 1301)
    house.settle(TUE)
    # A point is 32 USD a lot. Monday overpaid 9 points, and Tuesday's 5 down should be 4 up.
    adjusted = house.report("adjustments", TUE, "for_day", "amount_usd", member="1001")
    assert adjusted == [(MON, "-576.00"), (TUE, "576.00")]
    assert house.report("obligations", TUE, "net_usd") == ["-320.00", "320.00"]
    assert house.price_of(MON, GOLD) == ("1310.00", "manual")

    tamper("corrections_pricecorrection", "new_ticks = 13020")
    assert "is 64 (6400 US cents), but the corrected prices give 128" in find_differences()[0]
    tamper("corrections_adjustment", "amount_usd = 1")
    named = "\n".join(find_differences())
    assert "is 1.00 USD, which is not 576 rounded" in named
    assert "obligation of 3001 house: adjustments is 0.00 USD" in named


def test_the_price_of_an_opening_day(house):
    def story(price):
        house.load("prices", f"{MON},{GOLD},{price},test", f"{TUE},{GOLD},1305,test")
        house.load("positions", f"{MON},1001,H1,{GOLD},5", f"{MON},5001,H1,{GOLD},-5")
        if price != 1301:
            correct(house, MON, GOLD, 1301)
        house.settle(TUE)

    assert_same_cash(house, lambda: story(1301), lambda: story(1310))


def crude_expiry(house, final, *corrections, mini=None):
    for instrument, price in ((CRUDE, "45.00"), (MINI, "45.10"), (QUANTO, 3000)):
        house.trade("2016-07-18 10:00", instrument, 3, price)
        house.trade("2016-07-19 10:00", instrument, 1, price, "5001/S1", "1001/H1")
    house.load("rbi", "2016-07-19,67.1462,,")
    house.price("2016-07-19", CRUDE, final)
    if mini:
        house.price("2016-07-19", MINI, mini)
    house.settle("2016-07-19")
    for instrument, price in corrections:
        correct(house, "2016-07-19", instrument, price)
    house.settle("2016-07-20")


def corrected_prices():
    return [(c.price.name, str(c.new_price)) for c in PriceCorrection.objects.all()]


def test_a_final_price_carries_through_to_the_products_that_settle_on_it(house):
    assert_same_cash(
        house,
        lambda: crude_expiry(house, "44.65"),
        lambda: crude_expiry(house, "46.45", (CRUDE, "44.56"), (CRUDE, "44.65")),
    )
    assert corrected_prices()[3:] == [(CRUDE, "44.65"), (QUANTO, "2998"), (MINI, "44.65")]


def test_a_price_that_staff_set_does_not_follow(house):
    crude_expiry(house, "46.45", (QUANTO, 3001), (CRUDE, "44.65"), mini="44.00")
    assert corrected_prices() == [(QUANTO, "3001"), (CRUDE, "44.65")]


def test_a_daily_price_carries_through_to_a_quanto_that_expired_that_day(house):
    house.load("holidays", "mumbai,2016-07-19")
    house.trade("2016-07-18 10:00", "DICO-20160718", 1, 3000)
    house.trade("2016-07-18 10:00", CRUDE, 1, "45.00")
    house.load("rbi", "2016-07-18,67.1000,,")
    house.price("2016-07-19", CRUDE, "47.00")
    house.settle("2016-07-19")
    correct(house, "2016-07-19", CRUDE, "48.00")
    correct(house, "2016-07-18", CRUDE, "46.00")
    quanto = [price for name, price in corrected_prices() if name.startswith("DICO")]
    assert quanto == ["3087"]  # from 3086.6


@pytest.mark.parametrize("after", ["2016-11-18", "2016-11-21"])
def test_a_quanto_that_expires_later_gets_the_corrected_final_price(house, after):
    def story(price):
        house.trade("2016-11-18 10:00", "DICO-20161121", 2, 3000)
        house.load("rbi", "2016-11-21,68.0000,,")
        house.settle("2016-11-18")
        house.price("2016-11-18", "DWTI-20161118", price)
        house.settle(after)
        if price != "45.50":
            correct(house, "2016-11-18", "DWTI-20161118", "45.50")
        house.settle("2016-11-22")

    assert_same_cash(house, lambda: story("45.50"), lambda: story("54.50"))


def test_refusals_name_their_cause(house):
    def code(act, *args, **options):
        with pytest.raises(Refusal) as refused:
            act(*args, **options)
        return refused.value.code

    crude_expiry(house, "46.45")
    day = "2016-07-19"
    assert code(ask, house, "2016-07-21", GOLD, 1300) == "day_not_settled"
    assert code(ask, house, day, GOLD, 1300) == "no_price"
    assert code(ask, house, day, CRUDE, "46.45") == "same_price"
    assert code(ask, house, day, CRUDE, "46.455") == "off_tick"
    mini = ask(house, day, MINI, "44.00")
    assert code(ask, house, day, MINI, "44.01") == "already_requested"
    assert code(approve, request=mini, user=mini.asked_by, now=clock.now()) == "own_request"
    crude, approver = correct(house, day, CRUDE, "44.65"), staff(house, "APPROVER")
    assert code(approve, request=mini, user=approver, now=clock.now()) == "price_changed"
    approve(request=crude, user=approver, now=clock.now())
    assert len(corrected_prices()) == 3
