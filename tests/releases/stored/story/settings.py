"""What staff and members set: reference data, margin terms and the market's controls."""

from datetime import date
from decimal import Decimal

from clearing.wholesale.sizes import set_sizes
from contracts.holidays import add_holiday
from contracts.market_data import entering_market_data
from core.attempts import once
from margin.adequacy.histories import PastPrice, store_history
from margin.adequacy.shocks import save_scenario
from margin.adequacy.stress import set_default_fund
from margin.changes import change_parameters, set_credit
from margin.collateral.haircuts import change_haircut
from margin.live.limits import set_limit, set_stopped
from matching import controls, limits
from matching.desk.messages import announce
from matching.desk.watching import set_watch_list
from members.models import Member
from settlement.busts.ranges import set_range
from tests.releases.stored.story.facts import CRUDE, GOLD, MONDAY, TUESDAY
from tests.releases.stored.story.stage import instrument, product, user

REASON = "An example"


def set_reference_data(stage):
    stamp = stage.stamp("MARKET")
    add_holiday(calendar="exchange", day=date(2016, 11, 7), name="Example Day", stamp=stamp)
    stage.load("products", "symbol,effective_from,clearing_fee", f"DG,{TUESDAY},0.16")
    stage.load("base-prices", "instrument,price", "DS-20160829,1990.50")
    with entering_market_data(stamp) as entry:
        entry.rbi_unpublished(day=date.fromisoformat(TUESDAY), reason=REASON)
    set_sizes(product=product("DG"), sizes={"efp": 5}, stamp=stamp)
    widths = {"no_cancel": Decimal(60), "discretionary": Decimal(130)}
    set_range(name="DAUD", symbols=["DAUD"], unit="ticks", **widths, **stage.by("MARKET"))


def set_margin_terms(stage):
    stamp, since = stage.stamp("RISK"), date.fromisoformat(TUESDAY)
    dated = {"effective_from": since, "stamp": stamp}
    values = {"rate": Decimal(4200), "spread_benefit": Decimal(80)}
    change_parameters(product=product("DG"), values=values, **dated)
    set_credit(first=product("DG"), second=product("DWTI"), percent=Decimal(25), **dated)
    set_default_fund(amount_usd=Decimal("5000000.00"), **dated)
    haircut = {"percent": Decimal("12.5"), "effective_from": since, "reason": REASON}
    change_haircut(term="guarantee", **haircut, **stage.by("RISK"))
    past = [PastPrice(date(2016, 7, day), Decimal(1320 + day)) for day in (11, 12, 13, 14)]
    store_history(product=product("DG"), prices=past, source="example.csv", stamp=stamp)
    save_scenario(name="Gold falls", prices={"DG": "-8%"}, rates={}, stamp=stamp)
    by_clearer, member = stage.by("3001_CRU"), Member.objects.get(code="50002")
    set_limit(member=member, amount_usd=Decimal("400000.00"), **by_clearer)
    for stopped in (True, False):
        set_stopped(member=member, stopped=stopped, reason=REASON, **by_clearer)


def set_market_controls(stage):
    by_staff, gold = stage.as_actor("MARKET"), instrument(GOLD)
    controls.halt(subject=product("DS"), reason=REASON, **by_staff)
    controls.widen_band(instrument=gold, extra_static=Decimal(5), reason=REASON, **by_staff)
    controls.set_spread_convention(
        product=product("DEUR"), buys_far=True, flat_band=Decimal(1), **by_staff
    )
    # So low that the first trade is flagged.
    limits.set_limits(product=product("DG"), owner=None, limits={"net_lots": 1}, **by_staff)
    member = Member.objects.get(code="1001")
    limits.set_self_trade_prevention(member=member, prevents=True, **stage.as_actor("1001_TSU"))
    set_watch_list(user=user("1001_TU"), names=[GOLD, CRUDE])

    def announce_it():
        announce(text=f"Silver is halted from {MONDAY}.", **by_staff)
        return "announced"

    once(key="example-key", content=b"silver", stamp=stage.stamp("MARKET"), write=announce_it)
