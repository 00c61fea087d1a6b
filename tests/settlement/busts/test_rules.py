from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from approvals.models import Notification
from clearing.models import BustedTrade, Trade
from contracts.models import Product, SettlementPrice
from core.refusals import Refusal
from settlement.busts import asking, deciding, documents, fees, ranges
from settlement.busts.execution import follow_the_clock
from settlement.busts.tasks import move_busts_on
from settlement.prices.daily import trades_behind
from settlement.run import check_can_settle
from tests.access.test_routes import undone
from tests.settlement.busts.desk import (
    DAY,
    FAR_RUPEE,
    NEXT_DAY,
    RUPEE,
    at,
    broadcasts,
    fees_charged,
    new_price,
    refusal,
    statuses,
)

# Around a reference of 147.55: the error, the price agreed if consent is needed, and the outcome.
CASES = {
    "the notice's": [
        ("148.00", None, None),
        ("148.30", "148.20", "148.20"),
        ("149.45", None, "148.05"),
    ],
    "their mirrors": [
        ("147.10", None, None),
        ("146.80", "146.90", "146.90"),
        ("145.65", None, "147.05"),
    ],
    "50 ticks": [("148.05", None, None), ("147.05", None, None)],
    "51 ticks": [("148.06", "148.00", "148.00"), ("147.04", "147.10", "147.10")],
    "100 ticks": [("148.55", "147.55", "147.55"), ("146.55", "146.56", "146.56")],
    "101 ticks": [("148.56", None, "148.05"), ("146.54", None, "147.05")],
}


@pytest.mark.parametrize("cases", CASES.values(), ids=CASES)
def test_the_range_decides_what_becomes_of_a_trade(desk, cases):
    desk.fair()
    for price, agreed, outcome in cases:
        with undone():
            desk.error(price)
            if outcome is None:
                assert refusal(desk.ask).code == "inside_no_cancellation_range"
                continue
            bust = desk.verify(desk.ask())
            if agreed:
                assert statuses(bust) == ["awaiting_consent"]
                assert not BustedTrade.objects.exists()
                desk.agree(bust, agreed)
            busted = BustedTrade.objects.get()
            trade, reversal, new = busted.trade, busted.reversal, busted.new_trade
            assert statuses(bust) == ["carried_out"]
            assert (str(reversal.price), reversal.buy_account) == (price, trade.sell_account)
            assert (str(new.price), new.buy_account, new.lots) == (outcome, trade.buy_account, 10)


def test_the_fee_has_a_floor_and_a_cap_and_is_on_the_total(desk):
    # A lot at 150.00 is worth 30,000 USD, of which 0.05% is 15.
    desk.fair()
    for lots, fee in (
        ((1,), "500.00"),
        ((33,), "500.00"),
        ((20, 14), "510.00"),
        ((133,), "1995.00"),
        ((134,), "2000.00"),
    ):
        with undone():
            for each in lots:
                desk.trade(f"E{each}", "10:00", "150.00", each)
            desk.verify(desk.ask(*(f"E{each}" for each in lots)))
            assert fees_charged() == [fee]


def test_the_fee_is_on_the_value_in_usd_and_stands_unless_it_is_waived(desk):
    desk.instrument = "DINRGBP-20161228"
    desk.house.load("spot", f"{DAY} 06:00,GBP,1.25", f"{DAY} 23:55,GBP,1.5")
    desk.fair(price="118.00")
    desk.trade("ERR", "10:00", "120.00", 200)
    bust = desk.ask()
    deciding.reject(bust=bust, user=desk.staff, now=at("10:06"))
    # 200 lots x 4,800 GBP x 1.25 = 1,200,000 USD.
    assert (statuses(bust), fees_charged()) == (["rejected"], ["600.00"])
    desk.settle(DAY)
    assert desk.house.price_of(DAY, desk.instrument) == ("120.00", "last_trade")
    for _ in range(2):
        fees.waive_fee(bust=bust, reason="Our fault", user=desk.staff, now=at("10:00", NEXT_DAY))
    assert fees_charged() == ["600.00", "-600.00"]
    desk.house.command("audit")


def test_each_refusal_names_its_cause(desk):
    desk.fair()
    desk.error("149.45")
    desk.trade("BLOCK", "10:00", "149.45", kind="block")
    stranger = desk.house.user("TRU", "50002")
    assert refusal(desk.ask, user=stranger).code == "not_a_party"
    assert refusal(desk.ask, "NOSUCH").code == "not_a_party"
    assert refusal(desk.ask, user=desk.gainer).code == "not_the_loser"
    assert refusal(desk.ask, "ERR", "BLOCK").code == "not_bustable"
    assert refusal(desk.ask, time="10:30:01").code == "later_than_30_minutes"
    assert refusal(desk.ask, reason=" ").code == "reason_needed"
    bust = desk.ask(time="10:30:00")
    assert refusal(desk.ask).code == "already_requested"
    deciding.reject(bust=bust, user=desk.staff, now=at("10:31"))
    assert refusal(desk.ask).code == "already_requested"
    assert refusal(desk.verify, bust).code == "wrong_status"


def test_a_paper_form_counts_from_when_it_came_and_needs_a_second_person(desk):
    desk.fair()
    desk.error("149.45")
    assert refusal(desk.ask, time="10:40", received_at=at("10:29")).code == "forbidden"
    bust = desk.ask(time="10:40", user=desk.staff, member="1001", received_at=at("10:29"))
    assert refusal(desk.verify, bust).code == "own_request"


def test_a_run_of_errors_is_judged_from_before_its_first_trade(desk):
    desk.fair()
    # One order sweeps three prices, and then a second order trades worse still.
    for name, price, seller in (
        ("A", "147.90", "5001"),
        ("B", "148.30", "5001"),
        ("C", "149.00", "50002"),
    ):
        desk.trade(name, "10:00", price, seller=f"{seller}/H1")
    desk.trade("D", "10:01", "149.10")
    bust = desk.verify(desk.ask("D", "B", "C"))
    assert {line.reference_price for line in bust.lines.all()} == {Decimal("147.55")}
    assert statuses(bust) == ["awaiting_consent", "carried_out", "carried_out"]
    assert broadcasts() == [
        f"Trade bust in {RUPEE}: 20 lot(s) traded at 149.00 to 149.10 on {DAY}, "
        "10:00:00 to 10:01:00, are repriced at 148.05."
    ]
    told = " ".join(Notification.objects.filter(user=desk.gainer).values_list("text", flat=True))
    assert "1001" not in told
    assert "C to" not in told


def test_with_no_market_staff_give_spot_and_carry_or_a_price(desk):
    desk.instrument = FAR_RUPEE
    desk.fair(time="09:49:59")
    desk.error("149.45")
    bust = desk.ask()
    assert refusal(desk.verify, bust).code == "reference_needed"
    assert fees_charged() == []

    def give(**figures):
        figures = {name: Decimal(value) for name, value in figures.items()}
        given = {"bust": bust, "instrument": FAR_RUPEE, "reason": "A broker's page"}
        deciding.set_reference(**given, **figures, user=desk.staff, now=at("10:06"))

    assert refusal(give, spot="147").code == "price_or_spot"
    with undone():
        give(price="149.40")
        assert (statuses(desk.verify(bust)), fees_charged()) == (["rejected"], [])
    # 148.49 x (1 - 6% x 38 / 365) = 147.5624
    give(spot="148.49", carry_percent="-6")
    desk.verify(bust)
    assert (new_price(), fees_charged()) == ("148.06", ["500.00"])


def test_consent_is_the_other_sides_and_has_30_minutes(desk):
    desk.fair()
    desk.error("148.30")
    bust = desk.verify(desk.ask())
    assert refusal(desk.agree, bust, "148.20", user=desk.loser).code == "forbidden"
    for price in ("148.30", "148.31", "147.54"):
        assert refusal(desk.agree, bust, price).code == "bad_price"
    assert refusal(desk.agree, bust, "148.20", time="10:40:01").code == "consent_too_late"
    follow_the_clock(now=at("10:40"))
    with undone():
        desk.agree(bust, "148.20", time="10:40")
        assert new_price() == "148.20"
    with undone():
        deciding.decline(bust=bust, user=desk.gainer, now=at("10:20"))
        assert statuses(bust) == ["declined"]
    move_busts_on()
    assert (statuses(bust), fees_charged()) == (["unanswered"], ["500.00"])
    assert not BustedTrade.objects.exists()


def test_a_request_in_the_last_hour_is_carried_out_when_the_next_day_opens(desk):
    desk.fair(time="22:49")
    desk.error("149.45", time="22:50")
    with undone():
        assert statuses(desk.verify(desk.ask(time="22:54:59"), "23:00")) == ["carried_out"]
    bust = desk.ask(time="22:55")
    assert f"bust {bust} is undecided" in desk.house.failure("settle", DAY)
    desk.verify(bust, "23:00")
    desk.settle(DAY)
    assert desk.house.price_of(DAY, RUPEE) == ("147.55", "last_trade")
    follow_the_clock(now=at("06:59", NEXT_DAY))
    assert (statuses(bust), broadcasts()) == (["scheduled"], [])
    for _ in range(2):
        follow_the_clock(now=at("07:00", NEXT_DAY))
    assert (statuses(bust), new_price(), len(broadcasts())) == (["carried_out"], "148.05", 1)
    assert Trade.objects.count() == 2


def test_a_bust_after_the_run_leaves_the_settled_price_and_its_trades_alone(desk):
    desk.fair(time="23:49")
    desk.error("149.45", time="23:50")
    with pytest.raises(Refusal, match="until 00:20:00"):
        check_can_settle(at("00:00").date(), now=at("00:19", NEXT_DAY))
    check_can_settle(at("00:00").date(), now=at("00:20", NEXT_DAY))
    desk.settle(DAY)
    deciding.verify(bust=desk.ask(time="23:59"), user=desk.staff, now=at("09:00", NEXT_DAY))
    price = SettlementPrice.objects.get(day=DAY, name=RUPEE)
    assert (new_price(), [str(each) for each in trades_behind(price)]) == ("148.05", ["ERR"])


def test_the_shipped_ranges_are_the_31_of_the_notice(house):
    in_ticks = {
        (20, 40): "DMSI DMSU DPPM DPPMM",
        (50, 100): "DAUD DCAD DCHF DCU DEUR DGBP DINR DINRO DINRM DJPY DINREUR DINRGBP",
        (66, 132): "DUSDKRW",
        (67, 134): "DS",
        (100, 200): "DBRC DG DGSG DICO DINRI DWTI DWTIM",
        (130, 260): "DUSDCNH",
        (140, 280): "DUSDZAR",
        (200, 400): "DBSX",
        (300, 600): "DIG",
        (500, 1000): "DIS",
        (1300, 2600): "DUSDRUB",
    }
    shipped = ranges.ranges_in_force()
    assert len(shipped) == 31
    stocks = shipped.pop("Single stock futures")
    assert (stocks.unit, f"{stocks.no_cancel} {stocks.discretionary}") == ("percent", "1.67 3.33")
    assert {symbol: each.around(1)[1:] for each in shipped.values() for symbol in each.symbols} == {
        symbol: figures for figures, symbols in in_ticks.items() for symbol in symbols.split()
    }


def test_ranges_ship_as_data_and_staff_change_them(desk):
    def limits(symbol, reference=10_000):
        product = Product.objects.get(symbol=symbol)
        return ranges.range_of(product, at("10:00").date()).around(reference)[1:]

    def change(name, symbols, unit="ticks", figures=("5", "9")):
        near, far = map(Decimal, figures)
        given = {"name": name, "symbols": symbols, "no_cancel": near, "discretionary": far}
        ranges.set_range(**given, unit=unit, user=desk.staff, now=at("09:00"))

    assert [limits(each) for each in ("DS", "DINREUR", "DICO")] == [
        (67, 134),
        (50, 100),
        (100, 200),
    ]
    assert refusal(change, "Metals", ["DG"]).code == "symbol_taken"
    assert refusal(change, "DG", ["DG"], figures=("9", "5")).code == "bad_range"
    change("DG", [])
    assert limits("DG") == (166, 333)  # Thirds of a static band of 500 ticks.
    change("Single stock futures", ["dg"], "percent", ("1.67", "3.33"))
    assert limits("DG", 11_762) == limits("DG", -11_762) == (196, 391)


def test_documents_are_limited_in_size_type_and_number(desk):
    desk.fair()
    desk.error("149.45")
    bust = desk.ask()

    def send(name, content, user=desk.loser):
        file = ContentFile(content, name)
        return documents.send_document(bust=bust, file=file, user=user, now=at("10:06"))

    assert refusal(send, "a.txt", b"x", desk.gainer).code == "forbidden"
    assert refusal(send, "a.txt", b"x" * (5 * 2**20 + 1)).code == "document_too_large"
    for name, content in (("a.html", b"<p>"), ("a.pdf", b"<p>"), ("a.txt", b"\0"), ("a.txt", b"")):
        assert refusal(send, name, content).code == "bad_document_type"
    assert send('../lo"g.PDF', b"%PDF-1.7").name == "lo_g.pdf"
    for _ in range(9):
        send("a.csv", b"1,2")
    assert refusal(send, "a.csv", b"1,2").code == "too_many_documents"


def test_a_member_on_both_sides_asks_for_the_account_that_lost(desk):
    desk.fair()
    desk.trade("ERR", "10:00", "146.00", seller="1001/S1")
    (line,) = asking.review(trade_ids=["ERR"], user=desk.loser, now=at("10:05")).lines
    assert (line.account.code, line.side) == ("S1", "sell")
