"""What the pages export, loaded back."""

import pytest
from django.db import transaction
from django.urls import reverse

from contracts.models import EnteredPrice, SpotRate
from core.refusals import Refusal
from tests.web.book import DAY, GOLD, OPEN_DAY

KIND_OF_PAGE = {
    **{name: name for name in ("members", "users", "accounts", "products", "instruments")},
    **{name: name for name in ("hours", "base-prices", "prices", "volatilities")},
    "spot-rates": "spot",
    "rbi-rates": "rbi",
    "entered-prices": "prices",
    "closing-quotes": "quotes",
}


@pytest.fixture
def exported(house, login):
    client = login("CLEARING MARKET RISK")

    def saved(page, extension="csv"):
        path = house.folder / f"{page}.{extension}"
        path.write_bytes(client.get(f"{reverse(page)}?export={extension}").getvalue())
        return path

    return saved


def test_each_export_changes_nothing_in_its_own_book(book, exported):
    book.user("TU", "1001")
    book.load("products", f"DG,{OPEN_DAY},0.99", header="symbol,effective_from,trade_fee")
    book.load("rbi", f"{OPEN_DAY},67,74,87")
    book.load("quotes", f"{OPEN_DAY},{GOLD},1350,1,,")
    book.load("base-prices", "DG-20160928,1360")
    book.load("volatilities", f"{OPEN_DAY},DINR-20160727,6.5,1")
    for closes in ("22:00", "23:00"):
        book.load("hours", f"2016-08-01,07:00,{closes}")
    for rate in ("1.61", "1.62"):
        book.load("spot", f"{OPEN_DAY} 10:00,GBP,{rate}")
    for page, kind in KIND_OF_PAGE.items():
        outcome = book.load_path(kind, exported(page))
        assert not outcome.changed_anything, page
        assert outcome.counts["unchanged"], page


def test_a_withdrawn_rate_stays_withdrawn(house, exported):
    path = house.file("spot", f"{DAY} 10:00,GBP,13")
    house.load_path("spot", path)
    house.command("unload", "spot", path, "--reason", "Mistyped")
    (note, *_) = reversed(house.load_path("spot", exported("spot-rates", "xlsx")).notes)
    assert note == "1 row(s) of spot-rates.xlsx were left out, as replaced or withdrawn."
    assert not SpotRate.objects.standing().exists()


def test_a_days_prices_and_positions_open_another_book_at_the_corrected_price(house, exported):
    with transaction.atomic():
        house.trade(f"{DAY} 10:00", GOLD, 3, "1350.00")
        house.trade(f"{DAY} 10:01", GOLD, 3, "1350.00", buyer="5001/H1", seller="5001/S1")
        house.settle(DAY)
        house.load("prices", f"{DAY},{GOLD},1351.00,Mistyped", correction="Mistyped")
        paths = {page: exported(page) for page in ("prices", "positions")}
        transaction.set_rollback(True)
    for kind, path in paths.items():
        house.load_path(kind, path)
    assert EnteredPrice.objects.get(instrument__name=GOLD).price_ticks == 13510
    held = house.report("positions", DAY, "member", "account", "quantity")
    assert held == [("1001", "H1", "3"), ("5001", "S1", "-3")]


def test_an_export_that_cannot_load_says_why(book, exported):
    for page, kind, cause in (
        ("trades", "trades", "a row is one side of a trade"),
        ("open-positions", "positions", "Export those of a settled day"),
    ):
        with pytest.raises(Refusal, match=cause):
            book.load_path(kind, exported(page))
    undated = "symbol,asset_class,tick_value,initial_margin,trade_fee,sca_fee,delivery"
    assert "does not say which day" in book.refusal("products", "DICO,,,,9,,", header=undated)
