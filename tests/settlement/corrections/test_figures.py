"""Rates and entered prices that are corrected or unloaded after their day has settled."""

from datetime import date
from decimal import Decimal

import pytest

from contracts.market_data import entering_market_data
from core import clock
from core.audit_log import Stamp
from core.models import AuditEntry
from settlement.corrections.models import Adjustment, PriceCorrection, RateCorrection
from settlement.corrections.standing import standing_on
from tests.approvals.controls import approve
from tests.settlement.busts.desk import refusal
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.slips import (
    FAR,
    FRI,
    GOLD,
    MON,
    RBI,
    RUPEE,
    SPOTS,
    STERLING,
    THU,
    TUE,
    WED,
    assert_as_with_no_slip,
    reports,
)
from tests.web.book import DAY
from tests.web.reading import find, rows, text


def standing(day, name):
    found = standing_on(date.fromisoformat(day)).values()
    return next((each.ticks, each.usd_rate) for each in found if each.posted.name == name)


def test_a_rate_of_13_is_taken_back(operator):
    house = operator.house
    # 1,000 lots x 25 ticks x 0.40 is 10,000 GBP.
    house.trade(f"{FRI} 10:00", FAR, 1000, "113.00")
    house.load("prices", f"{FRI},{FAR},113.25,Test", f"{MON},{FAR},113.25,Test")
    house.load("spot", f"{FRI} 23:55,GBP,13.0")
    house.settle(FRI)
    before = reports(house, [FRI])
    done = operator.correct_rate(FRI, "spot", "GBP", "1.3")
    assert [(each[0], each[-1]) for each in done.effect.rows] == [
        ("3001", -117_000),
        ("7001", 117_000),
    ]
    assert standing(FRI, FAR) == (11325, Decimal("1.3"))
    assert refusal(operator.correct_rate, FRI, "spot", "GBP", "1.3").code == "same_rate"
    assert refusal(operator.correct_rate, MON, "spot", "GBP", "1.3").code == "day_not_settled"
    house.load("spot", f"{MON} 23:55,GBP,1.31")
    house.settle(MON)
    assert house.report("obligations", MON, "net_usd") == ["-117000.00", "117000.00"]
    assert reports(house, [FRI]) == before
    house.command("audit")


def test_an_impossible_correction_is_taken_with_a_warning_and_can_be_unloaded(operator):
    def story(has_slip):
        operator.house.trade(f"{MON} 10:00", FAR, 7, "113.00")
        operator.file("prices", f"{MON},{FAR},113.25,Test", f"{TUE},{FAR},113.20,Test")
        operator.spots()
        operator.house.settle(MON)
        if has_slip:
            for kind, wrong in (("spot", f"{MON} 23:55,GBP,13"), ("prices", f"{MON},{FAR},11.3,X")):
                path = operator.house.file(kind, wrong)
                assert "is impossible" in " ".join(operator.again(kind, path).notes)
                assert standing(MON, FAR) != (11325, Decimal(SPOTS[MON]))
                operator.unload(kind, path)
        operator.house.settle(TUE)

    assert_as_with_no_slip(operator.house, story)


@pytest.mark.parametrize("rate_first", [True, False])
def test_a_busts_cash_and_a_price_correction_end_at_the_right_rate(operator, rate_first):
    def story(has_slip):
        operator.day, operator.instrument = FRI, FAR
        operator.spots(**{FRI: "1.5"} if has_slip else {})
        early = operator.file("spot", f"{FRI} 06:00,GBP,{'1.49' if has_slip else '1.31'}")
        operator.fair(time="23:00", price="113.10")
        operator.trade("ERR", "23:01", "114.50", lots=400)
        operator.verify(operator.ask(time="23:05"), "23:10")
        operator.file("prices", *(f"{day},{FAR},113.33,Test" for day in (MON, TUE)))

        def repair():
            operator.late("spot", f"{FRI} 06:00,GBP,1.31", f"{FRI} 23:55,GBP,{SPOTS[FRI]}")
            operator.unload("spot", early)

        operator.house.settle(FRI)
        if has_slip and rate_first:
            repair()
        operator.house.settle(MON)
        correct(operator.house, FRI, FAR, "113.17")
        if has_slip and not rate_first:
            repair()
        operator.house.settle(TUE)

    found = assert_as_with_no_slip(operator.house, story)
    # 400 x 11,450 x 0.40 GBP at 1.31, times 0.05%.
    assert found["ledger", "bust fees"] == Decimal("1199.96")
    assert Adjustment.objects.exclude(amends=None).count() == (0 if rate_first else 2)


@pytest.mark.parametrize("rate_day", [WED, TUE], ids=["its own", "standing in"])
def test_an_rbi_rate_changes_final_prices_and_the_cross_rate(operator, rate_day):
    def story(has_slip):
        operator.spots()
        for instrument, price in ((RUPEE, "148.00"), (STERLING, "113.00")):
            operator.house.trade(f"{TUE} 10:00", instrument, 9, price)
        if rate_day == TUE:
            with entering_market_data(Stamp("test", clock.now())) as entry:
                entry.rbi_unpublished(day=date.fromisoformat(WED), reason="A strike")
        right = RBI.replace(WED, rate_day)
        path = operator.file("rbi", f"{rate_day},68.1,73.9337,87.9" if has_slip else right)
        operator.house.settle(WED)
        if has_slip:
            assert "`load rbi --correct`" in str(refusal(operator.unload, "rbi", path))
            operator.correct_rate(rate_day, "rbi", "USD", "67.2369")
            operator.late("rbi", right)
        operator.house.settle(THU)

    found = assert_as_with_no_slip(operator.house, story)
    # 10000 / 67.2369 is 148.73, and 10000 / 88.2484 is 113.32. Their cross is 1.3125.
    assert found["1001", "H1", RUPEE, "variation"] == 9 * 73 * 2
    assert standing(WED, STERLING) == (11332, Decimal("1.3125"))


def test_an_rbi_rate_reaches_the_quanto_beside_a_corrected_crude_price(operator):
    day, crude, quanto = "2016-07-19", "DWTI-20160719", "DICO-20160719"

    def story(has_slip):
        operator.house.trade(f"{day} 10:00", quanto, 3, 3000)
        operator.file("rbi", f"{day},{'68' if has_slip else '67.1462'},,")
        operator.house.price(day, crude, "45.00" if has_slip else "44.65")
        operator.house.settle(day)
        if has_slip:
            operator.late("prices", f"{day},{crude},44.65,Right")
            operator.correct_rate(day, "rbi", "USD", "67.1462")
        operator.house.settle("2016-07-20")

    # 44.65 x 67.1462 is 2998.08.
    assert assert_as_with_no_slip(operator.house, story)["1001", "H1", quanto, "variation"] == -18


def test_a_price_goes_back_through_all_that_was_said_of_it(operator):
    house = operator.house
    house.trade(f"{FRI} 10:00", GOLD, 2, 1320)
    first = operator.file("prices", f"{FRI},{GOLD},1330,Test")
    house.settle(FRI)
    operator.unload("prices", first)
    correct(house, FRI, GOLD, 1322)
    second = operator.late("prices", f"{FRI},{GOLD},1323,Test")
    correct(house, FRI, GOLD, 1324)
    third = operator.late("prices", f"{FRI},{GOLD},1323,Test", f"{MON},{GOLD},1323,Test")
    for path in (second, third):
        operator.unload("prices", path)
    prices = [each.new_price for each in PriceCorrection.objects.all()]
    assert prices == [1320, 1322, 1323, 1324, 1323, 1324]
    house.price(MON, GOLD, 1325)
    house.settle(MON)
    # 2 lots x 5 points x 32 USD over the two days, of which Friday posted 10 points.
    assert house.report("obligations", MON, "net_usd") == ["-320.00", "320.00"]
    house.command("audit")


def test_a_day_is_left_neither_without_a_price_nor_with_an_impossible_one(operator):
    operator.house.trade(f"{FRI} 10:00", GOLD, 2, 1320)
    only = operator.file("prices", f"{MON},{GOLD},1330,Test")
    operator.file("prices", f"{TUE},{GOLD},133,Mistyped")
    mended = operator.file("prices", f"{TUE},{GOLD},1331,Test")
    operator.house.settle(TUE)
    for path, cause in ((only, "no price-forming trade"), (mended, "what is left gives 133.00")):
        refused = str(refusal(operator.unload, "prices", path))
        assert cause in refused
        assert "`load prices --correct`" in refused


# In `book`, 50002/S1 gains 50 GBP on the second day: 81.30 USD at 1.6261, and 80.00 at 1.6.
# Its sellers lose 30 and 20 GBP: 48.78 and 32.52 USD, or 48.00 and 32.00.
ASKED = {"day": DAY, "kind": "spot", "currency": "GBP", "rate": "1.6"}


def test_two_people_correct_a_rate_through_the_api(book, api):
    asker, approver = api("MARKET"), api("CLEARING")
    preview = asker.send("rate-corrections/preview/", ASKED).json()
    assert [each["net_usd"] for each in preview["effect"]] == ["-1.30", "0.78", "0.52"]
    assert "from 1.6261 to 1.6" in preview["notes"][0]
    lodged = asker.send("rate-corrections/", ASKED | {"reason": "Mistyped"})
    assert not RateCorrection.objects.exists()
    assert approve(lodged, asker.user).status_code != 200
    assert approve(lodged, approver.user).status_code == 200
    (repair,) = asker.rows("repairs/")
    assert (repair["made_by"], repair["reason"]) == (asker.user.code, "Mistyped")
    logged = AuditEntry.objects.get(action="settled days repaired")
    assert logged.after["3001 segregated, USD"] == "-1.30"
    (seen,) = api("TRU", "50002").rows(f"adjustments/?reference={repair['reference']}")
    assert (seen["kind"], seen["amount_usd"]) == ("rate_correction", "-1.30")


def test_a_member_reads_the_workings_and_not_the_reason(book, operator, login, ops):
    member = login("TRU", "50002")
    form = ops.post("/adjustments/rates/new/", ASKED | {"reason": "Typo", "preview": ""})
    assert rows(form, "effect")[0][-1] == "-1.30"
    operator.correct_rate(*ASKED.values())
    assert "from 1.6261 to 1.6." in text(member.get("/notifications/"))
    url = find(member.get("/adjustments/"), "//tbody//a/@href")[0]
    page = member.get(url)
    assert [figure for _, figure in rows(page, "workings")][-5:] == [
        *("50.00 GBP", "80.00 USD", "80.00 USD", "81.30 USD", "-1.30 USD")
    ]
    assert "Typo" not in text(page)
    assert "Typo" in text(ops.get(url))
    assert "Typo" in text(ops.get("/adjustments/repairs/"))
