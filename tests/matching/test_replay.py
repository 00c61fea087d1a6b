import os
import subprocess

import pytest
from django.core.management import CommandError, call_command

from tests.processes import MANAGE

NEAR, FAR, SPREAD = "DG-20130326", "DG-20130529", "DG-20130326-20130529"
HEADER = "action,order_id,instrument,side,quantity,price"
REFERENCES = [f"reference,,{NEAR},,,1752", f"reference,,{FAR},,,1754"]


@pytest.fixture
def replay(tmp_path, capsys):
    def run(*rows, extra=(), options=()):
        """The lines of output but for `accepted`, then the notes. Short rows are padded."""
        header = ",".join([HEADER, *extra])
        padded = [row + "," * (header.count(",") - row.count(",")) for row in (*REFERENCES, *rows)]
        path = tmp_path / "orders.csv"
        path.write_text("\n".join([header, *padded, ""]))
        call_command("replay", path, *options)
        output, notes = capsys.readouterr()
        lines = output.splitlines()[1:] + notes.splitlines()
        return [line for line in lines if not line.startswith("accepted")]

    return run


def test_the_command_needs_no_database_and_exits_0_after_a_rejection(tmp_path):
    path, home = tmp_path / "orders.csv", tmp_path / "home"
    rows = [HEADER, *REFERENCES, "cancel,x,,,,", f"new,a1,{NEAR},buy,10,1752"]
    path.write_text("\n".join(rows))
    result = subprocess.run(
        [*MANAGE, "replay", path],
        env=os.environ | {"NOVATE_HOME": str(home), "DJANGO_SETTINGS_MODULE": "novate.settings"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout.splitlines() == [
        "event,order_id,instrument,side,quantity,price,reason",
        "rejected,x,,,,,unknown_order",
        f"accepted,a1,{NEAR},buy,10,1752.00,",
    ]
    assert not home.exists()


def test_a_spread_order_gets_a_fill_in_each_leg(replay):
    assert replay(
        f"new,a,{NEAR},buy,10,1752", f"new,b,{FAR},sell,100,1754", f"new,c,{SPREAD},SELL,10,-2"
    ) == [
        f"fill,a,{NEAR},buy,10,1752.00,",
        f"fill,c,{NEAR},sell,10,1752.00,",
        f"fill,c,{FAR},buy,10,1754.00,",
        f"fill,b,{FAR},sell,10,1754.00,",
    ]


def test_icebergs_stops_amendments_and_cancels(replay):
    assert replay(
        f"new,ice,{NEAR},sell,9,1753,,,2",
        f"new,stop,{NEAR},buy,1,,stop,1753",
        f"new,bid,{NEAR},buy,5,1750",
        "amend,bid,,,2,1753",
        "cancel,ice",
        "cancel,ice",
        extra=["type", "trigger", "display"],
    ) == [
        f"amended,bid,{NEAR},buy,2,1753.00,",
        f"fill,bid,{NEAR},buy,2,1753.00,",
        f"fill,ice,{NEAR},sell,2,1753.00,",
        f"triggered,stop,{NEAR},buy,1,,",
        f"fill,stop,{NEAR},buy,1,1753.00,",
        f"fill,ice,{NEAR},sell,1,1753.00,",
        f"cancelled,ice,{NEAR},sell,6,1753.00,requested",
        f"rejected,ice,{NEAR},sell,,,unknown_order",
    ]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (f"new,b,{NEAR},buy,1,1752.05", "off_tick"),
        (f"new,b,{NEAR},buy,1,1772.10", "outside_band"),
        (f"new,b,{NEAR},buy,201,1752", "max_order_size"),
        (f"new,b,{NEAR},buy,,1752", "invalid_quantity"),
        (f"new,b,{NEAR},hold,1,1752", "invalid_side"),
        (f"new,a,{NEAR},buy,1,1752", "duplicate_order_id"),
        ("new,b,DX-20130326,buy,1,1752", "unknown_instrument"),
        ("new,b,gold,buy,1,1752", "unknown_instrument"),
        ("new,b,DG-20130529-20130326,buy,1,0", "unknown_instrument"),
        ("new,b,DS-20130307,buy,1,3000", "no_reference_price"),
        ("amend,a,,,0", "invalid_quantity"),
        (f"reference,,{SPREAD},,,0", "not_an_outright"),
    ],
)
def test_a_refused_row_is_an_event_and_the_run_goes_on(replay, row, reason):
    rejected, cancelled = replay(f"new,a,{NEAR},buy,1,1750", row, "cancel,a")
    assert (rejected.split(",")[0], rejected.split(",")[-1]) == ("rejected", reason)
    assert cancelled == f"cancelled,a,{NEAR},buy,1,1750.00,requested"


def test_the_close_crosses_market_on_close_orders_and_ends_the_instruments_day(replay):
    assert replay(
        f"new,a,{NEAR},buy,3,,moc",
        f"new,b,{NEAR},sell,2,,moc",
        f"new,day,{NEAR},buy,1,1750",
        f"new,gtc,{NEAR},buy,1,1750,,gtc",
        f"close,,{NEAR},,,1751.30",
        f"new,late,{NEAR},buy,1,1750",
        f"new,far,{FAR},buy,1,1750",
        extra=["type", "validity"],
    ) == [
        f"cancelled,day,{NEAR},buy,1,1750.00,day_ended",
        f"fill,a,{NEAR},buy,2,1751.30,",
        f"fill,b,{NEAR},sell,2,1751.30,",
        f"cancelled,a,{NEAR},buy,1,,not_crossed",
        f"rejected,late,{NEAR},buy,1,1750,market_closed",
    ]


def test_times_expire_orders_and_turn_the_days(replay):
    assert replay(
        f"new,gtt,{NEAR},buy,1,1750,2013-03-14 09:00,gtt,10:00",
        f"new,gtd,{NEAR},buy,1,1750,2013-03-14T05:59:59Z,gtd,15/03/2013",
        f"new,low,{NEAR},buy,1,1740,2013-03-14 10:00,gtc",
        f"close,,{NEAR},,,1765,2013-03-14 23:55",
        f"new,gtc,{NEAR},sell,1,1785,2013-03-15 07:00,gtc",
        f"new,old,{NEAR},buy,1,1760,2013-03-27 07:00",
        extra=["time", "validity", "expires"],
    ) == [
        f"cancelled,gtt,{NEAR},buy,1,1750.00,time_reached",
        f"cancelled,low,{NEAR},buy,1,1740.00,outside_band",
        f"cancelled,gtd,{NEAR},buy,1,1750.00,date_reached",
        f"cancelled,gtc,{NEAR},sell,1,1785.00,instrument_expired",
        f"rejected,old,{NEAR},buy,1,1760,instrument_expired",
    ]


def test_notes_say_what_was_assumed(replay):
    assert replay(
        f"new,a,{NEAR},buy,1,1750,2013-03-14 09:00",
        f"new,b,{NEAR},sell,1,1750,2013-03-14 08:00",
        f"new,c,{NEAR},sell,1,1772,2013-03-15 08:00",
        extra=["time"],
    )[2:] == [
        "The times go back in places. The rows were taken in the file's order.",
        f"{NEAR} had no close on 2013-03-14, so its reference stayed 1752.00.",
    ]


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("delete,a", "line 4, column action: 'delete' is not one of reference, new"),
        (f"new,,{NEAR},buy,1,1750", "line 4, column order_id: is empty, but new needs it"),
        (f"reference,,{NEAR}", "line 4, column price: is empty"),
        (f"new,a,{NEAR},buy,ten,1750", "line 4, column quantity: 'ten'"),
        (f"new,a,{NEAR},buy,1,1750,soon", "line 4, column expires: 'soon' is not a date or a time"),
        (f"new,a,{NEAR},buy,1,1750,04/03/2013", "may have the day or the month first"),
    ],
)
def test_a_row_that_cannot_be_read_refuses_the_file(replay, row, complaint):
    with pytest.raises(CommandError, match="Nothing was replayed") as refused:
        replay(row, extra=["expires"])
    assert complaint in str(refused.value)


def test_the_order_of_day_and_month_can_be_given(replay):
    row, extra = (
        f"new,a,{NEAR},buy,1,1750,2013-03-14 09:00,gtd,04/03/2013",
        ["time", "validity", "expires"],
    )
    assert replay(row, extra=extra, options=["--date-order", "month-first"]) == []
    assert "invalid_expiry" in replay(row, extra=extra, options=["--date-order", "day-first"])[0]


def test_a_series_trades_on_its_own_reference_and_closes_with_its_future(replay):
    future, call, put = "DINR-20161228", "DINRO-20161228-147.06-C", "DINRO-20161228-147.06-P"
    assert replay(
        f"reference,,{call},,,1.10",
        f"new,a,{call},sell,3,1.15",
        f"new,b,{call},buy,2,1.20",
        f"new,c,{put},buy,2,1.20",
        f"new,d,{call},buy,2,0",
        "new,e,DINRO-20161228,buy,2,1.20",
        f"close,,{future},,,147.00",
    ) == [
        f"fill,b,{call},buy,2,1.15,",
        f"fill,a,{call},sell,2,1.15,",
        f"rejected,c,{put},buy,2,1.20,no_reference_price",
        f"rejected,d,{call},buy,2,0,invalid_premium",
        "rejected,e,DINRO-20161228,buy,2,1.20,unknown_instrument",
        f"cancelled,a,{call},sell,1,1.15,day_ended",
    ]
