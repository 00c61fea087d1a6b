"""Initial margin is for risk staff to set, though it is one of a product's terms."""

from datetime import date

import pytest

from approvals.models import Request
from contracts.models import Product
from contracts.terms import terms_on
from tests.approvals.controls import approve, turn_on
from tests.contracts.samples import NEW_PRODUCT
from tests.controls.test_uploads import confirm
from tests.web.book import OPEN_DAY
from tests.web.reading import error_beside

TO_ONE = {"effective_from": OPEN_DAY, "initial_margin": "1"}
FILE = f"symbol,effective_from,initial_margin\nDG,{OPEN_DAY},1"
REFUSAL = "Only risk staff change initial margin, under margin parameters."


def margin():
    return terms_on(Product.objects.get(symbol="DG"), date.fromisoformat(OPEN_DAY)).initial_margin


@pytest.mark.parametrize("is_on", [False, True])
def test_operations_cannot_change_it_by_page_api_or_upload(book, login, api, is_on):
    if is_on:
        turn_on()
    before, page, market = margin(), login("MARKET CLEARING"), api("MARKET CLEARING")
    assert error_beside(page.post("/products/DG/terms/", TO_ONE), "initial_margin") == REFUSAL
    assert market.send("products/DG/terms/", TO_ONE).status_code == 403
    assert REFUSAL in market.send("uploads/check/products/", {"text": FILE}).text
    assert (margin(), Request.objects.count()) == (before, 0)


def test_operations_can_send_it_back_as_it_is(book, api):
    same = TO_ONE | {"initial_margin": str(margin()), "trade_fee": "0.45"}
    assert api("MARKET").send("products/DG/terms/", same).json()["changed"] == 1


def test_a_file_that_risk_checked_is_not_for_operations_to_load(book, api):
    upload = api("MARKET RISK").send("uploads/check/products/", {"text": FILE}).json()["id"]
    assert api("MARKET").send(f"uploads/{upload}/confirm/").status_code == 422
    assert margin() != 1


@pytest.mark.parametrize(
    "ask",
    [
        lambda api: api.send("products/DG/terms/", TO_ONE),
        lambda api: confirm(api, "products", FILE),
    ],
)
def test_with_both_roles_one_can_ask_and_only_risk_can_approve(book, api, ask):
    turn_on()
    asked = ask(api("MARKET RISK"))
    assert approve(asked, book.user("MARKET CLEARING")).status_code == 403
    assert approve(asked, book.user("RISK")).status_code == 200
    assert margin() == 1


def test_a_new_products_first_margin_is_approved_by_risk(book, api):
    turn_on()
    asked = api("MARKET").send("products/", NEW_PRODUCT)
    assert approve(asked, book.user("MARKET")).status_code == 403
    approve(asked, book.user("RISK"))
    assert Product.objects.filter(symbol=NEW_PRODUCT["symbol"].upper()).exists()


@pytest.mark.parametrize("way", ["api", "upload"])
def test_with_the_control_off_risk_is_told_of_it(book, api, way):
    risk, market = book.user("RISK"), api("MARKET")
    if way == "api":
        market.send("products/", NEW_PRODUCT)
    else:
        columns = ",".join(NEW_PRODUCT).replace("asset_class", "class")
        confirm(market, "products", f"{columns}\n{','.join(map(str, NEW_PRODUCT.values()))}")
    assert (
        f"initial margin of {int(NEW_PRODUCT['initial_margin']):,}" in risk.notifications.get().text
    )
