"""The run's page in each state, and the form for all that is missing."""

from datetime import date

import pytest

from approvals.models import Request
from contracts.models import EnteredPrice
from core import clock
from core.locks import Lock, holding
from settlement import run as nightly
from settlement.models import RunEvent
from settlement.review import keeping
from settlement.schedule import Status, due_through, run_status
from tests.approvals.controls import turn_on
from tests.contracts.test_short_notice import at, call_off, declare
from tests.settlement.review.gold import GOLD, MONDAY, RIGHT, TUESDAY, WEDNESDAY, WRONG, nets
from tests.web.reading import error_beside, find, rows, text, texts

RUPEE = "DINRGBP-20160727"
GOLD_BOX, GBP_BOX = f"price:{GOLD}:{TUESDAY}", f"spot:GBP:{TUESDAY}"
FORM = {"day": TUESDAY, "reason": "Poll"}


def steps(client):
    return find(client.get("/run/"), "//ol[@class='steps']/li/@class")


@pytest.fixture
def lacking(gold):
    """Gold is mistyped, and a sterling trade has no closing rate."""
    gold.price(TUESDAY, GOLD, WRONG)
    gold.load("spot", f"{TUESDAY} 06:00,GBP,1.31")
    gold.trade(f"{TUESDAY} 10:00", RUPEE, 1, "114.00", "1001/S1", "5001/S1")
    return gold


def test_one_form_has_each_figure_with_its_witness_and_loses_nothing(lacking, ops):
    assert [row[1:] for row in rows(ops.get("/run/figures/"), "figures")] == [
        ["242.20", "2,420.00", "", "1 trade(s) at 2,421.00"],
        ["\N{EN DASH}", "1.31", "", f"The rate as of {TUESDAY} 06:00:00"],
    ]
    typed = FORM | {GOLD_BOX: "2422.05", GBP_BOX: "0"}
    refused = ops.post("/run/figures/", typed)
    assert "off the tick" in error_beside(refused, GOLD_BOX)
    assert "not a rate above 0" in error_beside(refused, GBP_BOX)

    lacking.load("spot", f"{TUESDAY} 23:55,GBP,1.3")
    refused = ops.post("/run/figures/", typed | {GOLD_BOX: RIGHT})
    kept = {name: find(refused, f"//input[@name='{name}']/@value")[0] for name in typed}
    assert kept == typed | {GOLD_BOX: RIGHT}
    assert EnteredPrice.objects.filter(day=TUESDAY).count() == 1
    assert "at least one" in text(ops.post("/run/figures/", FORM))
    no_reason = ops.post("/run/figures/", {"day": TUESDAY, GOLD_BOX: RIGHT})
    assert "needs a reason" in error_beside(no_reason, "reason")

    saved = ops.post("/run/figures/", FORM | {GOLD_BOX: RIGHT, GBP_BOX: ""}, follow=True)
    assert "Nothing is missing" in text(saved)
    lacking.settle(TUESDAY)
    assert ("3001", "46910.96") in nets(lacking)
    assert "is a settled day" in text(ops.post("/run/figures/", FORM | {GBP_BOX: "1.29"}))


def test_the_form_is_one_request_and_the_page_shows_that_it_holds_the_run(gold, ops):
    turn_on()
    ops.post("/run/figures/", FORM | {GOLD_BOX: RIGHT, GBP_BOX: "1.3"})
    assert len(Request.objects.get().details["lines"]) == 2
    page = text(ops.get("/run/"))
    assert ("awaits a second person" in page, "Nothing is missing" in page) == (True, False)


def test_the_page_is_not_content_with_an_unusual_price_or_far_out_cash(gold, ops):
    gold.price(TUESDAY, GOLD, "2722.00")
    page = text(ops.get("/run/"))
    assert ("is unusual" in page, "Nothing is missing" in page) == (True, False)
    gold.price(TUESDAY, GOLD, RIGHT)
    gold.trade(f"{TUESDAY} 11:00", GOLD, 20_000, "2421.00")
    assert "The cash has still to be reviewed" in text(ops.get("/run/"))
    page = text(ops.post("/run/review/", {"day": TUESDAY}, follow=True))
    assert ("has 2 far-out line(s)" in page, "Nothing is missing" in page) == (True, False)


def test_an_impossible_trade_is_named_though_it_forms_no_price(gold, ops):
    gold.load("trades", f"SLIP,{TUESDAY} 11:00,{GOLD},1,242.10,1001,H1,5001,H1,block")
    page = text(ops.get("/run/"))
    assert (f"Trade SLIP, 1 lot(s) of {GOLD} at 242.10" in page, "Nothing is" in page) == (
        True,
        False,
    )
    assert "with an impossible trade" in gold.command("settle", TUESDAY, "--preview")


def test_a_missing_price_has_the_move_of_another_month_beside_it(house, ops):
    far = "DG-20160928"
    for name, price in ((GOLD, "2420.00"), (far, "2430.00")):
        house.trade(f"{MONDAY} 10:00", name, 1, price)
    house.settle(MONDAY)
    house.trade(f"{TUESDAY} 10:00", GOLD, 1, "2422.00")
    ((*_, previous, _, witness),) = rows(ops.get("/run/figures/"), "figures")
    assert (previous, witness) == ("2,430.00", f"{GOLD} moved +2.00, to 2,422.00")


def test_looking_makes_no_review_and_a_poll_notices_that_one_is_out_of_date(gold, ops, login):
    auditor = login("AUDITOR")
    assert "has not been reviewed" in text(auditor.get("/run/"))
    assert keeping.kept_review(date.fromisoformat(TUESDAY)) is None
    ops.post("/run/review/", {"day": TUESDAY})
    page = auditor.get("/run/")
    assert (f"by {ops.user.code}" in text(page), find(page, "//main//button")) == (True, [])
    (address,) = find(page, "//*[@hx-trigger='every 2s']/@hx-get")
    assert auditor.get(address, headers={"HX-Request": "true"}).status_code == 204
    gold.price(TUESDAY, GOLD, RIGHT)
    assert "Out of date" in text(auditor.get(address, headers={"HX-Request": "true"}))


def test_the_page_confirms_what_it_showed_and_the_past_run_says_by_whom(gold, ops):
    gold.price(TUESDAY, GOLD, "24.20")
    form = {"day": TUESDAY, "reason": "<b>Crash"}
    shown = find(ops.get("/run/confirm/"), "//input[@name='figure']/@value")
    gold.price(TUESDAY, GOLD, WRONG)
    refused = ops.post("/run/confirm/", form | {"figure": shown})
    assert "have changed since they were shown" in text(refused)
    shown = find(refused, "//input[@name='figure']/@value")
    ops.post("/run/confirm/", form | {"figure": shown})
    gold.settle(TUESDAY)
    for url in ("/run/", f"/runs/{TUESDAY}/"):
        (summary,) = texts(ops.get(url), "//*[@id='summary']")
        assert "51,152,231.44" in summary
        assert f"{GOLD} at 242.20, confirmed by {ops.user.code}: <b>Crash" in summary


def test_the_steps_follow_a_run_that_waits_is_queued_and_resumes(gold, ops):
    assert steps(ops) == ["done", "pending", "pending"]
    assert "The book is behind" in text(ops.get("/run/"))
    gold.price(TUESDAY, GOLD, WRONG)
    gold.failure("settle", TUESDAY)
    assert steps(ops) == ["done", "waiting", "pending"]
    gold.price(TUESDAY, GOLD, RIGHT)
    assert steps(ops) == ["done", "ready", "pending"]
    assert "and starts when a worker" in text(
        ops.post("/run/start/", {"day": TUESDAY}, follow=True)
    )
    with holding(Lock.RUN):
        assert steps(ops) == ["running", "pending", "pending"]


def test_a_failure_shows_in_the_review_and_then_at_its_step(gold, ops, monkeypatch):
    def broken(*args, **options):
        raise AssertionError("positions do not net")

    monkeypatch.setattr(nightly, "post_day", broken)
    page = text(ops.post("/run/review/", {"day": TUESDAY}, follow=True))
    assert ("would fail" in page, "Nothing is missing" in page) == (True, False)
    with pytest.raises(AssertionError):
        gold.settle(TUESDAY)
    assert steps(ops) == ["done", "done", "failed"]


@pytest.mark.parametrize(
    ("logged", "shown"),
    [
        (["close done"], ["done", "interrupted", "pending"]),
        (["close done", "prices started"], ["done", "interrupted", "pending"]),
        (["close done", "prices started", "prices done"], ["done", "done", "interrupted"]),
    ],
)
def test_a_killed_run_shows_the_step_that_it_had_reached(gold, ops, logged, shown):
    for step, state in map(str.split, logged):
        RunEvent.objects.create(
            day=TUESDAY, through=TUESDAY, step=step, state=state, at=clock.now(), actor="test"
        )
    assert steps(ops) == shown


def test_a_holiday_that_is_called_off_does_not_look_like_a_killed_run(house, ops):
    house.trade(f"{MONDAY} 10:00", GOLD, 1, "2419.00")
    declare(12, "11 12:00")
    nightly.settle_next_day(through=date(2016, 7, 12), actor="test", clock=lambda: at("12 00:25"))
    assert WEDNESDAY in texts(ops.get("/run/"), "//h1")[0]
    call_off(12, "12 06:00")
    assert TUESDAY in texts(ops.get("/run/"), "//h1")[0]
    assert (run_status(), due_through(at("12 23:56"))) == (Status.NOT_STARTED, None)


def test_a_final_price_made_from_a_wrong_rate_leads_to_that_rate(house, redis, ops):
    day, rupee = "2016-07-27", "DINR-20160727"
    house.trade(f"{day} 10:00", rupee, 1, "148.70")
    house.load("rbi", f"{day},1.1,,")
    page = text(ops.get("/run/"))
    assert f"It comes from 10000 / 1.1000 (RBI USD of {day})" in page
    assert "Check the RBI USD rate" in page
    assert [row[1] for row in rows(ops.get("/run/figures/"), "figures")] == ["9,090.91", "1.1000"]
    ops.post("/run/figures/", {"day": day, f"rbi:USD:{day}": "67.2383"})
    house.settle(day)
    assert house.price_of(day, rupee) == ("148.72", "final")


def test_the_home_page_tells_a_doubted_figure_from_a_missing_one(lacking, ops):
    page = text(ops.get("/"))
    assert "Held for 1 doubted figure" in page
    assert "It lacks 1 price or rate" in page


def test_the_run_marks_an_entry_that_was_replaced(gold, ops):
    gold.price(TUESDAY, GOLD, WRONG)
    gold.price(TUESDAY, GOLD, RIGHT)
    assert [row[1:3] for row in rows(ops.get("/run/"), "inputs")] == [
        ["2,422.00", "test"],
        ["242.20", "Replaced. test"],
    ]


def test_whoever_asks_for_an_impossible_price_is_warned_at_the_top_of_the_page(gold, ops):
    turn_on()
    page = ops.post("/run/figures/", FORM | {GOLD_BOX: WRONG}, follow=True)
    assert not find(page, "//p[@class='notice good']")
    assert "242.20, is impossible" in " ".join(texts(page, "//main/p[@role='status']"))
