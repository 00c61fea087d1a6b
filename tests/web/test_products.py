import pytest

from contracts.models import Product, TermsChange
from tests.web.book import DAY, OPEN_DAY
from tests.web.reading import error_beside, find, rows, text

DASH = "\N{EN DASH}"
ZINC = {
    **{"symbol": "dzn", "name": "Zinc <i>", "asset_class": "metal", "currency": "usd"},
    **{"size": "5 tonnes", "quote": "USD per tonne", "tick": "0.5", "tick_value": "2.5"},
    **{"months": "2 serial", "last_trading_day": "third-last business day of the month before"},
    **{"final_price": "entered", "delivery": "cash", "settlement_method": "amended"},
    **{"initial_margin": "900", "dynamic_band": "0", "static_band": "50"},
    **{"max_lots": "100", "max_lots_bank": "200"},
    **{"trade_fee": "0.30", "clearing_fee": "0.10", "sca_fee": "0"},
}


def test_an_added_product_lists_itself_and_takes_trades(book, ops):
    assert ops.post("/products/new/", ZINC).url == "/products/"
    assert "DZN-20160727 DZN-20160829" in text(ops.get("/products/DZN/"))
    assert rows(ops.get("/products/?search=zinc")) == [
        [
            "DZN",
            "Zinc <i>",
            "Metal",
            "USD",
            "0.50",
            "2.50",
            "900",
            "0.30",
            "0.10",
            "0",
            "cash",
            DASH,
        ]
    ]
    assert book.trade(f"{OPEN_DAY} 10:00", "DZN-20160727", 1, "2200.5").changed_anything


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("symbol", "DG", "DG is a product already"),
        ("symbol", "D-1", "is not a symbol"),
        ("tick", "0", "must be above zero"),
        ("months", "often", "write it like '12 serial'"),
        ("final_price", "that of NOPE", "there is no other product NOPE"),
    ],
)
def test_a_bad_product_names_its_cause_and_is_not_added(ops, field, typed, cause):
    response = ops.post("/products/new/", ZINC | {field: typed})
    assert cause in error_beside(response, field)
    assert find(response, f"//input[@name='{field}']/@value") == [typed]
    assert (Product.objects.count(), Product.objects.get(symbol="DG").name) == (31, "Gold")


def test_a_change_waits_for_its_date_and_is_stored_once(book, ops):
    for _ in range(2):
        ops.post("/products/DG/terms/", {"effective_from": "2016-08-01", "trade_fee": "0"})
    assert TermsChange.objects.get(entered_by=ops.user.code).values == {"trade_fee": "0"}
    response = ops.get("/products/DG/")
    assert "Nothing changed" in text(response)
    assert find(response, "//dt[.='Trade fee']/following-sibling::dd[1]/text()") == ["0.35"]
    expected = ["2016-08-01 Scheduled", "Trade fee: 0.35 → 0", ops.user.code]
    assert rows(response, "main")[0][:3] == expected


def test_the_terms_of_a_settled_day_cannot_change(book, ops):
    response = ops.post("/products/DG/terms/", {"effective_from": DAY, "trade_fee": "0"})
    assert f"Days up to {DAY} are settled" in error_beside(response, "effective_from")
