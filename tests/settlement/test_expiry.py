from datetime import date

from contracts.market_data import entering_market_data
from core import clock
from core.audit_log import Stamp

RUPEE, EVE, LAST_DAY = "DINR-20160727", "2016-07-26", "2016-07-27"


def test_carried_lots_settle_from_yesterday_and_new_ones_from_their_own_price(house):
    house.trade(f"{EVE} 10:00", RUPEE, 3, "148.00")
    house.trade(f"{LAST_DAY} 10:00", RUPEE, 2, "149.00")
    house.load("rbi", f"{LAST_DAY},67.2355,,")
    house.settle("2016-07-28")
    assert house.price_of(LAST_DAY, RUPEE) == ("148.73", "final")
    # At 2 USD a tick: 3 lots gain 73 ticks and 2 lose 27. Only the 2 pay fees.
    paid = house.report("obligations", LAST_DAY, "variation_usd", "fees_usd", "value_date")
    assert paid == [("330.00", "1.04", "2016-07-28"), ("-330.00", "1.04", "2016-07-28")]
    assert house.report("positions", LAST_DAY) == house.report("variation", "2016-07-28") == []
    assert house.command("audit").startswith("Audit clean")


def test_an_entered_final_price_wins_over_the_formula(house):
    house.trade(f"{LAST_DAY} 10:00", RUPEE, 1, "149.00")
    house.load("rbi", f"{LAST_DAY},67.2355,,")
    house.price(LAST_DAY, RUPEE, "150.00")
    house.settle(LAST_DAY)
    assert house.price_of(LAST_DAY, RUPEE) == ("150.00", "final")


def test_trades_never_make_a_final_price_that_has_to_be_entered(house):
    house.trade(f"{LAST_DAY} 10:00", "DG-20160727", 1, 1300)
    assert "DG-20160727 has no final price" in house.failure("settle", LAST_DAY)
    house.price(LAST_DAY, "DG-20160727", 1302)
    house.settle(LAST_DAY)
    assert house.report("variation", LAST_DAY, "amount_usd") == ["64.00", "-64.00"]


def test_mini_crude_takes_the_final_price_of_crude(house):
    house.trade("2016-07-19 10:00", "DWTIM-20160719", 1, "45.00")
    assert "DWTI-20160719 has no final price" in house.failure("settle", "2016-07-19")
    house.price("2016-07-19", "DWTI-20160719", "44.65")
    house.settle("2016-07-19")
    assert house.price_of("2016-07-19", "DWTIM-20160719") == ("44.65", "final")
    assert house.report("variation", "2016-07-19", "amount_usd") == ["-35.00", "35.00"]


def test_the_quanto_takes_the_days_crude_price_when_crude_expires_later(house):
    house.load("holidays", "mumbai,2016-07-19")
    house.trade("2016-07-18 10:00", "DICO-20160718", 1, 3000)
    house.trade("2016-07-18 10:00", "DWTI-20160719", 1, "45.00")
    house.load("rbi", "2016-07-18,67.1000,,")
    house.settle("2016-07-18")
    assert house.price_of("2016-07-18", "DICO-20160718") == ("3020", "final")  # from 3019.5


def test_the_quanto_takes_the_final_crude_price_when_crude_has_expired(house):
    # Thanksgiving takes crude back to the 17th, and is no holiday for the quanto.
    house.trade("2016-11-18 10:00", "DICO-20161121", 1, 3000)
    house.load("rbi", "2016-11-21,68.0000,,")
    assert "DWTI-20161118 has no final price" in house.failure("settle", "2016-11-21")
    house.price("2016-11-18", "DWTI-20161118", "45.50")
    house.settle("2016-11-21")
    assert house.price_of("2016-11-21", "DICO-20161121") == ("3094", "final")


def test_a_rate_that_nobody_loaded_stops_the_run_until_staff_say_none_came_out(house):
    house.trade(f"{LAST_DAY} 10:00", RUPEE, 1, "149.00")
    house.load("rbi", f"{EVE},64.0000,,", "2016-07-28,50.0000,,")
    assert f"No RBI USD rate is loaded for {LAST_DAY}" in house.failure("settle", LAST_DAY)
    with entering_market_data(Stamp("test", clock.now())) as entry:
        entry.rbi_unpublished(day=date(2016, 7, 27), reason="Bank strike")
    house.settle(LAST_DAY)
    assert house.price_of(LAST_DAY, RUPEE) == ("156.25", "final")


def test_on_a_mumbai_holiday_only_the_last_working_days_rate_stands_in(house):
    house.trade(f"{LAST_DAY} 10:00", RUPEE, 1, "149.00")
    house.load("holidays", f"mumbai,{LAST_DAY}")
    house.load("rbi", "2016-07-25,60.0000,,")
    assert f"No RBI USD rate is loaded for {EVE}" in house.failure("settle", LAST_DAY)
    house.load("rbi", f"{EVE},64.0000,,")
    house.settle(LAST_DAY)
    assert house.price_of(LAST_DAY, RUPEE) == ("156.25", "final")


def test_positions_close_the_day_before_when_their_last_day_becomes_a_holiday(house):
    house.trade(f"{EVE} 10:00", RUPEE, 1, "149.00")
    house.load("holidays", f"exchange,{LAST_DAY}")
    house.load("rbi", f"{EVE},64.0000,,")
    house.settle("2016-07-28")
    assert house.price_of(EVE, RUPEE) == ("156.25", "final")
    assert house.report("positions", "2016-07-28") == []


def test_a_last_day_that_becomes_a_holiday_at_no_notice_ends_on_the_next(house):
    crude, mini, quanto = "DWTI-20170320", "DWTIM-20170320", "DICO-20170320"
    house.trade("2017-03-17 10:00", mini, 2, "49.00")
    house.trade("2017-03-17 10:00", quanto, 1, "3200")
    house.settle("2017-03-17")
    house.load("holidays", "exchange,2017-03-20")
    assert house.report("positions", "2017-03-21", "quantity", instrument=mini) == ["2", "-2"]
    house.load("rbi", "2017-03-21,65,70,80")
    assert f"{crude} has no final price for 2017-03-21" in house.failure("settle", "2017-03-21")
    house.price("2017-03-21", crude, "50.00")
    house.settle("2017-03-21")
    paid = house.report("variation", "2017-03-21", "instrument", "amount", member="1001")
    assert paid == [(quanto, "150.00"), (mini, "200.00")]  # (50 x 65 - 3200) x 3, and 2 x 100.
    assert house.report("positions", "2017-03-21") == []
    assert "expired on" in house.refusal("prices", f"2017-03-22,{crude},50.00,test")
    house.command("audit")
