"""The review that beat makes after the close, and the routes of the API."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from approvals.models import Control, Notification
from contracts.models import Confirmation, EnteredPrice
from core.clock import DUBAI
from core.locks import Lock, holding
from core.redis import redis_key
from settlement.review.keeping import kept_review, review_day, review_if_due
from tests.approvals.controls import approve, turn_on
from tests.settlement.review.gold import GOLD, MONDAY, RIGHT, TUESDAY, WEDNESDAY, WRONG, nets
from tests.web.reading import text

DAY = date.fromisoformat(TUESDAY)


def at(moment):
    return lambda: datetime.fromisoformat(moment).replace(tzinfo=DUBAI)


def test_beat_reviews_between_the_close_and_the_run_and_tells_staff_once(gold, redis):
    staff = gold.user("CLEARING")
    gold.price(TUESDAY, GOLD, WRONG)
    for outside in (f"{TUESDAY} 23:54", f"{WEDNESDAY} 00:26"):
        review_if_due(clock=at(outside))
    assert kept_review(DAY) is None

    def beat(time):
        review_if_due(clock=at(f"{TUESDAY} {time}"))
        return f"{kept_review(DAY).made_at.astimezone(DUBAI):%H:%M}"

    assert beat("23:56") == "23:56"
    redis.delete(redis_key("turn:review"))
    assert beat("23:57") == "23:56"
    gold.price(TUESDAY, GOLD, "24.20")
    assert beat("23:58") == "23:58"
    gold.price(TUESDAY, GOLD, RIGHT)
    assert beat("23:59") == "23:58"  # It rests.
    (told,) = Notification.objects.filter(user=staff)
    assert told.text.startswith(f"The review of {TUESDAY} needs a look. The run is held.")


def test_staff_are_told_when_a_run_that_waited_can_be_resumed(gold, redis):
    staff = gold.user("CLEARING")
    gold.price(TUESDAY, GOLD, WRONG)
    gold.failure("settle", TUESDAY)
    for price in (WRONG, RIGHT, "2423.00"):
        gold.price(TUESDAY, GOLD, price)
        redis.delete(redis_key("turn:review"))
        review_if_due(clock=at(f"{WEDNESDAY} 00:40"))
    held, ready = Notification.objects.filter(user=staff).order_by("id")
    assert "The run is held." in held.text
    assert ready.text.startswith(f"Nothing holds the run of {TUESDAY} now, so resume it.")


def test_a_review_comes_back_from_redis_as_it_was(gold):
    gold.trade(f"{TUESDAY} 10:00", "DINRGBP-20160727", 1, "114.00")
    gold.load("spot", f"{TUESDAY} 23:55,GBP,1.3")
    review = review_day(day=DAY, actor="test", clock=at(f"{WEDNESDAY} 00:10"))
    assert (kept_review(DAY), len(review.rates)) == (review, 1)


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("prices", f"{TUESDAY},{GOLD},2423,Poll"),
        ("trades", f"X,{TUESDAY} 11:00,{GOLD},1,2421,1001,H1,5001,H1,"),
        ("collateral", f"{TUESDAY},3001,house,USD,5"),
        ("spot", f"{TUESDAY} 23:55,GBP,1.3"),
        ("holidays", f"exchange,{WEDNESDAY}"),
    ],
)
def test_a_review_is_out_of_date_once_an_input_changes(gold, api, kind, row):
    ops = api("CLEARING")
    assert ops.get("run/review/").status_code == 404
    made = ops.send("run/review/", {"day": TUESDAY}).json()
    assert (made["is_stale"], api("AUDITOR").get("run/review/").json()) == (False, made)
    gold.load(kind, row)
    assert ops.get("run/review/").json()["is_stale"]


def test_only_the_open_day_is_reviewed_and_not_during_its_run(gold, api):
    ops = api("CLEARING")
    for day in (MONDAY, WEDNESDAY):
        assert ops.send("run/review/", {"day": day}).json()["code"] == "not_the_open_day"
    with holding(Lock.RUN):
        assert ops.send("run/review/", {"day": TUESDAY}).json()["code"] == "run_under_way"


def test_a_second_person_confirms_just_the_figures_that_were_shown(gold, api, login):
    ops, second = api("CLEARING"), gold.user("MARKET")
    gold.price(TUESDAY, GOLD, "24.20")
    turn_on()
    shown = [each["held_figure"] for each in ops.get("run/").json()["missing"]]
    gold.price(TUESDAY, GOLD, WRONG)
    body = {"day": TUESDAY, "reason": "It crashed"}
    assert ops.send("run/confirm/", body | {"figures": shown}).json()["code"] == "figures_changed"

    shown = ops.send("run/review/", {"day": TUESDAY}).json()["held_figures"]
    asked = ops.send("run/confirm/", body | {"figures": shown})
    assert "pay-ins of USD 51,152,231.44" in " ".join(asked.json()["warnings"])
    assert not Confirmation.objects.exists()
    assert "It crashed) awaits a second person" in text(login("RISK").get("/run/"))
    assert approve(asked, second).status_code == 200
    gold.settle(TUESDAY)
    assert nets(gold)[0] == ("3001", "-51152231.44")
    assert ops.get(f"run/{TUESDAY}/summary/").json()["confirmed"] == [
        {
            "figure": f"{GOLD} at 242.20",
            "by": ops.user.code,
            "approved_by": second.code,
            "reason": "It crashed",
        }
    ]


def test_an_unusual_price_is_a_warning_until_the_control_makes_it_hold(gold, api):
    ops = api("CLEARING")
    gold.price(TUESDAY, GOLD, "2722.00")
    run = ops.get("run/").json()
    assert (run["missing"], "is unusual" in run["warnings"][0]["text"]) == ([], True)
    turn_on(Control.HOLD_UNUSUAL)
    run = ops.get("run/").json()
    assert (len(run["missing"]), run["warnings"]) == (1, [])


def test_bad_figures_are_named_by_line_and_none_is_stored(gold, api):
    figures = [
        {"need": "price", "subject": GOLD, "value": RIGHT},
        {"need": "price", "subject": GOLD, "value": "2423"},
        {"need": "rbi", "subject": "CHF", "value": "70"},
        {"need": "spot", "subject": "GBP", "value": "1.3", "day": WEDNESDAY},
    ]
    body = {"day": TUESDAY, "figures": figures, "reason": "Poll"}
    causes = api("MARKET").send("run/figures/", body).json()["causes"]
    assert [(each["field"], each["code"]) for each in causes] == [
        ("lines.1", "figure_repeated"),
        ("lines.2", "bad_currency"),
        ("lines.3", "later_day"),
    ]
    assert not EnteredPrice.objects.filter(day=TUESDAY).exists()


def test_an_impossible_rate_shows_beside_the_last_with_the_cash_that_it_would_post(gold, api):
    gold.load("spot", f"{MONDAY} 23:55,GBP,1.3", f"{TUESDAY} 23:55,GBP,13.0")
    gold.trade(f"{TUESDAY} 10:00", "DINRGBP-20160727", 1000, "114.00", "1001/S1", "5001/S1")
    gold.price(TUESDAY, "DINRGBP-20160727", "114.25")
    review = api("CLEARING").send("run/review/", {"day": TUESDAY}).json()
    (rate,) = review["rates"]
    assert (Decimal(rate["value"]), rate["previous"], rate["holds_run"]) == (13, "1.3", True)
    # 1,000 lots gain 25 ticks of 0.40 GBP.
    assert (review["would_post"], review["cash"][0]["variation_usd"].lstrip("-")) == (
        False,
        "130000.00",
    )
    assert not Confirmation.objects.exists()
