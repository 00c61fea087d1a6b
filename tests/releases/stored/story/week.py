"""The days in order. The last is left open, with work waiting in it."""

from datetime import date
from unittest.mock import patch

from django.conf import settings as django_settings

from core.audit_log import SCHEDULER
from matching.sending import catch_up
from novate.demo import prepare_demo
from settlement.run import settle_next_day
from settlement.schedule import run_time
from tests.releases.stored.story import facts, market, office, people, settings
from tests.releases.stored.story.facts import (
    CRUDE,
    DELIVERED_POUND,
    EXPIRED_CRUDE,
    GOLD,
    RUPEE,
    TRADE_COLUMNS,
)
from tests.releases.stored.story.stage import Stage

PRICES = "date,instrument,price,reason"
SPOT = "as_of,currency,usd_rate"
QUOTES = "date,instrument,bid,bid_quantity,ask,ask_quantity"


def play():
    django_settings.NOVATE_HOME.replace_secret_key(facts.SECRET_KEY)
    stage = Stage()
    with patch("core.clock.now", stage.clock):
        _open_the_book(stage, facts.OPENING_DAY)
        _monday(stage, facts.MONDAY)
        _tuesday(stage, facts.TUESDAY)
        _wednesday(stage, facts.LAST_SETTLED_DAY)
        _thursday_morning(stage, facts.OPEN_DAY)


def play_demo():
    """A demo is the only kind of home with a market clock of its own."""
    django_settings.NOVATE_HOME.replace_secret_key(facts.SECRET_KEY)
    stage = Stage()
    stage.set_time(facts.OPEN_DAY, "15:00")
    prepare_demo(now=stage.now)
    with market.matching(stage, is_demo=True):
        catch_up()


def _settle(stage, day, pound):
    stage.set_time(day, "23:56")
    stage.load("spot", SPOT, f"{day} 23:55,GBP,{pound}")
    stage.now = run_time(through := date.fromisoformat(day))
    assert settle_next_day(through=through, actor=SCHEDULER, clock=stage.clock) == through


def _open_the_book(stage, day):
    stage.set_time(day, "23:59")
    people.admit(stage)
    stage.load("instruments", "instrument", DELIVERED_POUND)
    closes = {GOLD: "1327.40", EXPIRED_CRUDE: "45.95", CRUDE: "46.65", RUPEE: "112.40"}
    stage.load("prices", PRICES, *(f"{day},{name},{at},Opening" for name, at in closes.items()))
    stage.load("spot", SPOT, f"{day} 23:55,GBP,1.3190")
    stage.load(
        "positions",
        "date,member,account,instrument,quantity",
        *(f"{day},1001,H1,{GOLD},12", f"{day},5001,H1,{GOLD},-12"),
        *(f"{day},1001,S1,{EXPIRED_CRUDE},-6", f"{day},5001,N1,{EXPIRED_CRUDE},6"),
    )


def _monday(stage, day):
    stage.set_time(day, "06:00")
    stage.load(
        "collateral",
        "date,clearing_member,category,asset,amount",
        *(f"{day},{m},{c},USD,300000" for m in (3001, 7001) for c in ("house", "segregated")),
        # Too little, so that the run calls for more.
        *(f"{day},{member},non-segregated,USD,1000" for member in (3001, 7001)),
    )
    people.log_in(stage)
    settings.set_reference_data(stage)
    settings.set_margin_terms(stage)
    settings.set_market_controls(stage)
    stage.set_time(day, "10:00")
    with market.matching(stage):
        market.trade_on_screen(stage)
        market.trade_by_fix()
    stage.set_time(day, "16:00")
    stage.load(
        "trades",
        TRADE_COLUMNS,
        f"M1,{day} 11:00,{GOLD},5,1329.10,1001,H1,50002,S1",
        f"M2,{day} 12:00,{CRUDE},4,46.02,5001,H1,1001,H1",
        f"M3,{day} 13:00,{RUPEE},31,112.55,1001,N1,5001,S1",
        f"M4,{day} 13:30,{RUPEE},13,112.62,50002,H1,5001,S1",
        f"M5,{day} 14:00,{DELIVERED_POUND},3,132.35,1001,S1,5001,H1",
    )
    office.give_up(stage, "M1")
    office.trade_wholesale(stage)
    office.watch_risk(stage)
    office.upload(stage, "quotes", f"{QUOTES}\n{day},{EXPIRED_CRUDE},45.22,4,45.27,9\n")
    stage.load("prices", PRICES, f"{day},{DELIVERED_POUND},132.56,Final")
    stage.load("rbi", "date,usd,eur,gbp", f"{day},67.1035,74.2232,88.7914")
    _settle(stage, day, pound="1.3256")


def _tuesday(stage, day):
    stage.set_time(day, "09:00")
    office.pay_dues(stage)
    office.deliver_one_side(stage)
    stage.approve(office.ask_to_deposit(stage, "guarantee", "50000"))
    stage.approve(office.ask_to_transfer(stage))
    stage.set_time(day, "12:10")
    stage.load(
        "trades",
        TRADE_COLUMNS,
        f"T1,{day} 11:00,{GOLD},2,1332.30,5001,H1,1001,H1",
        f"T2,{day} 11:30,{RUPEE},9,113.41,5001,H1,1001,N1",
        f"T3,{day} 11:59,{CRUDE},1,45.45,50002,S1,5001,H1",
        f"T4,{day} 12:00,{CRUDE},2,49.45,1001,H1,5001,H1",
    )
    office.bust(stage, "T4")
    stage.load("prices", PRICES, f"{day},{EXPIRED_CRUDE},{facts.FINAL_PRICE},Final")
    _settle(stage, day, pound="1.3109")


def _wednesday(stage, day):
    stage.set_time(day, "15:00")
    office.pay_dues(stage)
    office.reverse_a_payment(stage)
    office.correct_price(stage, facts.MONDAY, RUPEE, "112.66")
    stage.load(
        "trades",
        TRADE_COLUMNS,
        f"W1,{day} 10:00,{GOLD},20,1326.70,5001,N1,1001,H1",
        f"W2,{day} 11:00,{CRUDE},3,45.75,1001,S1,50002,S1",
        f"W3,{day} 12:00,{RUPEE},5,112.83,5001,S1,50002,H1",
    )
    _settle(stage, day, pound="1.3207")


def _thursday_morning(stage, day):
    stage.set_time(day, "10:00")
    office.pay_dues(stage, leaving=2)
    office.call_for_margin(stage)
    stage.load("trades", TRADE_COLUMNS, *facts.OPEN_DAY_TRADES)
    office.correct_price(stage, facts.TUESDAY, EXPIRED_CRUDE, facts.CORRECTED_FINAL_PRICE)
    office.ask_to_deposit(stage, "USD", "7500.25")
    with market.matching(stage):
        market.place("5001/H1", market.SELL, 1, "1340.00")
    office.watch_risk(stage)
