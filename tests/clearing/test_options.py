"""Options in files, moves and lists. A tick of 0.01 is 2 USD, and the static band is 3.00."""

from decimal import Decimal

import pytest
from django.urls import reverse

from clearing.averages import services as averages
from clearing.averages.splits import Part
from clearing.models import Trade
from clearing.moves.effects import effect_of, offer_of
from clearing.moves.lines import PortfolioLine, PositionLine, TradeLine
from clearing.moves.planning import plan
from clearing.witnessing import SETS_A_MARK
from tests.clearing.wholesale.deals import Parties
from tests.margin.pool_changes.changing import change_category, change_clearer
from tests.options import CALL, FUTURE, PUT, series
from tests.settlement.corrections.options import (
    MON,
    PREMIUMS,
    TRADES,
    TUE,
    WED,
    OptionDesk,
    held,
    plus,
)
from tests.settlement.corrections.slips import row
from tests.web.reading import csv_rows, rows


@pytest.fixture
def options(house):
    return OptionDesk(house)


@pytest.fixture
def tuesday(options):
    """Monday settled the future at 147.06, and so the call and the put at 0.26."""
    options.file("trades", *TRADES)
    options.close(MON, price="147.06")
    options.day = TUE
    return options


def warnings(house, *trades):
    rows = [house.trade_row(f"{TUE} {time}", name, 1, price) for time, name, price in trades]
    return house.load("trades", *rows).notes


def marks(name=CALL):
    found = Trade.objects.filter(SETS_A_MARK, day=TUE, instrument__name=name).order_by("id")
    return [str(each.price) for each in found]


def test_a_negative_premium_is_refused_and_a_future_may_still_be_negative(house):
    rows = [house.trade_row(f"{MON} 10:00", name, 1, "-0.26") for name in ("DWTI-20170119", CALL)]
    refused = house.refusal("trades", *rows)
    assert "a premium cannot be negative" in refused
    assert ("line 3" in refused.lower(), "line 2" in refused.lower()) == (True, False)
    assert not Trade.objects.exists()


def test_a_premium_can_grow_or_shrink_many_times_over_with_no_warning(tuesday):
    assert warnings(tuesday.house, ("09:00", CALL, "0.01"), ("09:05", PUT, "2.60")) == []
    steps = [(f"10:0{n}", FUTURE, str(149 + 2 * n)) for n in range(5)]
    assert warnings(tuesday.house, *steps, ("10:30", CALL, "9.95")) == []
    assert marks() == ["0.01", "9.95"]


def test_a_premium_far_from_its_worth_only_warns(tuesday):
    trades = ("09:00", CALL, "4.00"), ("10:00", PUT, "26.00"), ("10:01", PUT, "26.10")
    notes = " ".join(warnings(tuesday.house, *trades))
    assert (
        "4.00, is unusual: it is beyond the static band of the previous settlement (0.26)" in notes
    )
    # A whole file in the wrong unit does not bear itself out.
    assert notes.count("is impossible") == 2
    assert (marks(), marks(PUT), held(PUT)["1001/H1"]) == (["4.00"], [], 2)


def test_the_futures_trades_can_come_later_and_bear_an_options_out(tuesday):
    assert "is impossible" in warnings(tuesday.house, ("10:30", CALL, "9.95"))[0]
    warnings(tuesday.house, *((f"10:0{n}", FUTURE, str(149 + 2 * n)) for n in range(5)))
    assert marks() == ["9.95"]


def test_with_no_volatility_a_premium_is_held_to_what_the_option_can_be_worth(house):
    deep = series("160.00", "P")
    trades = ("09:00", FUTURE, "147.00"), ("10:00", deep, "1.30"), ("10:00", CALL, "8.00")
    (note,) = warnings(house, *trades)
    assert f"below what it can be worth with {FUTURE} at 147.00 (13.00)" in note


def test_a_give_up_takes_its_premium_along(options):
    options.file("trades", *TRADES)
    options.move(
        TradeLine(trade_id="C1", quantity=3, to_account="H2"),
        TradeLine(trade_id="C1", quantity=2, to_member="50002", to_account="H2"),
        time="11:00",
    )
    options.close(MON)
    assert options.paid() == plus(PREMIUMS, {"1001/H1": 500, "1001/H2": -300, "50002/H2": -200})
    assert options.house.report("fees", MON, "amount_usd", member="1001", account="H1") == [
        "1.75",
        "0.70",
        "0.15",
    ]


def test_carried_lots_move_with_no_cash_and_say_so(tuesday, login, api):
    tuesday.trade("C3", "09:00", "0.30", 2)
    user, to = tuesday.loser, {"from_account": "H1", "to_member": "50002", "to_account": "H2"}
    some = PositionLine(
        from_account="H1", to_account="H2", instrument=CALL, direction="long", quantity=4
    )
    moves = plan(user.member, [PortfolioLine(**to)], check_other_member=True).all_moves
    assert list(offer_of(moves).rows) == [(CALL, "No cash", 10), (CALL, Decimal("0.30"), 2)]
    assert list(effect_of(moves, user).rows) == [
        ("1001", "H1", CALL, "0.30, and no cash for carried lots", 12, -12, 0)
    ]
    tuesday.move(some)
    tuesday.move(PortfolioLine(**to))
    listed = api("TRU", "1001").get("moves/").json()["results"]
    assert [(each["quantity"], each["price"]) for each in listed] == [
        (2, "0.30"),
        (6, None),
        (4, None),
    ]
    page = login("TRU", "1001")
    assert page.get("/moves/").text.count("No cash") == 2
    header, *lines = csv_rows(page.get("/moves/?export=csv"))
    assert [each[header.index("price")] for each in lines] == ["0.30", "", ""]
    tuesday.close(TUE)
    statement = login("CRU", "3001").get(reverse("statement", args=["3001", TUE]))
    assert [each[7] for each in rows(statement, "moves")] == ["No cash"] * 4 + ["0.30"] * 2
    assert tuesday.paid() == plus(PREMIUMS, {"50002/H2": -120, "5001/H1": 120})
    assert held() == {"1001/H2": 8, "50002/H2": 8, "5001/H1": -12, "50002/H1": -4}


def test_each_receiver_of_an_average_price_pays_its_part_of_the_premium(options):
    # 1 lot at 0.50 and 2 at 0.52 cost 308 USD. The average is 0.52, and the residual 4 USD.
    options.file(
        "trades", row("F1", MON, "10:00", CALL, 1, "0.50"), row("F2", MON, "10:01", CALL, 2, "0.52")
    )
    parts = [Part(to_account="H2", quantity=2)]
    averages.make_group(
        trade_ids=["F1", "F2"], parts=parts, user=options.loser, now=options.at("12:00")
    )
    options.close(MON)
    assert options.paid() == {
        "1001/H1": Decimal("-102.67"),
        "1001/H2": Decimal("-205.33"),
        "5001/H1": 308,
    }


def test_a_block_trade_lists_its_series_and_is_judged_by_its_worth(tuesday, api):
    parties, name = Parties(api), series("166.67", "P")
    block = {"instrument": name, "executed_at": f"{TUE}T11:00:00"}
    assert "bad_premium" in parties.report(**block, price="-1").text
    assert "not_offered" in parties.report(**block, price="1", kind="efp", related="Rupees").text
    slip = parties.staff.send(f"{parties.confirmed(**block, price='1.96')}approve/").text
    assert f"from its worth with {FUTURE} at 147.06 and a volatility of 6% (19.61)" in slip
    parties.booked(**block, price="19.60")
    tuesday.close(TUE)
    assert tuesday.paid() == plus(PREMIUMS, {"1001/S1": -196_000, "5001/H2": 196_000})


@pytest.mark.parametrize(
    ("change", "then", "now"),
    [
        (
            change_clearer,
            {("3001", "house"): 7 * 120},
            {("7001", "house"): 872, ("3001", "house"): -872},
        ),
        (
            change_category,
            {("3001", "house"): 840},
            {("3001", "segregated"): 2180, ("3001", "house"): 0},
        ),
    ],
)
def test_premium_stays_with_the_old_pool_and_exercise_goes_to_the_new(tuesday, change, then, now):
    change(tuesday.house, day=WED)
    tuesday.close(TUE)
    tuesday.late("trades", row("X1", MON, "11:00", PUT, 7, "0.60", "5001/S1", "1001/H1"))
    tuesday.expire()
    rows = tuesday.house.report("obligations", WED)
    pools = {(each["clearing_member"], each["category"]): each for each in rows}
    for pool, usd in then.items():
        assert Decimal(pools[pool]["adjustments_usd"]) == usd - Decimal("3.64")
    assert {pool: Decimal(pools[pool]["variation_usd"]) for pool in now} == now
    assert tuesday.paid()["1001/H1"] == -1000 + 840 + 2180


def test_lists_tell_options_from_futures(options, api, login):
    options.file("trades", *TRADES, row("F1", MON, "11:00", FUTURE, 1, "147.00"))
    client = api("CLEARING")

    def names(path, contract):
        return {
            each["instrument"]
            for each in client.get(f"{path}contract={contract}").json()["results"]
        }

    assert [names("positions/open/?", each) for each in ("futures", "options", "calls")] == [
        *({FUTURE}, {CALL, PUT}, {CALL}),
    ]
    assert names("trades/?", "puts") == {PUT}
    assert client.get("trades/C1/").json()["premium_a_lot"] == "100.00"
    assert "A premium of 100.00 USD a lot" in login("CLEARING").get("/trades/C1/").text
