import csv
import json
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from settlement.reports import REPORTS
from tests.fixtures import built_once
from tests.settlement.corrections.test_adjustments import charge

DAY, GOLD = "2016-07-11", "DG-20160727"
PUBLISHED_COLUMNS = {
    "prices": "date instrument price method",
    "positions": "date member account instrument quantity",
    "variation": "date member account instrument currency amount usd_rate amount_usd",
    "fees": "date member account instrument fee amount_usd",
    "obligations": "date value_date clearing_member category variation_usd fees_usd net_usd",
}


@pytest.fixture
@built_once
def settled(house):
    house.load("accounts", "1001,=1+1,Formula,house")
    house.trade(f"{DAY} 10:00", GOLD, 1000, 1300, "1001/=1+1")
    house.price(DAY, GOLD, "1299.90")
    charge(500)
    house.settle(DAY)
    return house


def written(house, name, format):
    path = house.folder / f"{name}.{format}"
    house.command("report", name, "--date", DAY, "--format", format, "--output", path)
    if format == "xlsx":
        header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]
    with path.open() as file:
        return json.load(file) if format == "json" else list(csv.DictReader(file))


def test_every_report_has_its_columns_and_the_same_rows_in_each_format(settled):
    settled.load("bank", f"{DAY},10.00,WIRE1", header="date,amount,reference")
    assert PUBLISHED_COLUMNS.keys() <= REPORTS.keys()
    for name in REPORTS.keys() - {"deliveries", "premiums"}:  # No expiry or option here.
        tables = [written(settled, name, format) for format in ("csv", "json", "xlsx")]
        assert len({(len(table), *table[0]) for table in tables}) == 1
        assert set(PUBLISHED_COLUMNS.get(name, "").split()) <= tables[0][0].keys()


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("csv", (DAY, "1001", "'=1+1", "-3200.00")),
        ("json", (DAY, "1001", "=1+1", "-3200.00")),
        ("xlsx", (date(2016, 7, 11), "1001", "=1+1", -3200)),
    ],
)
def test_figures_stay_figures_and_text_never_becomes_a_formula(settled, format, expected):
    row = written(settled, "variation", format)[0]
    assert (row["date"], row["member"], row["account"], row["amount_usd"]) == expected


def test_a_report_goes_to_standard_output_as_csv(settled, capsys):
    settled.command("report", "positions", "--date", DAY)
    header, _, short = capsys.readouterr().out.splitlines()
    assert (header, short) == (
        "date,member,account,instrument,quantity",
        f"{DAY},5001,H1,{GOLD},-1000",
    )


def test_only_positions_are_reported_for_a_day_that_is_not_settled(settled):
    settled.trade("2016-07-12 10:00", GOLD, 1, 1300, "1001/=1+1")
    assert settled.report("positions", "2016-07-12", "quantity") == ["1001", "-1001"]
    for name in ("prices", "variation", "fees", "obligations", "ledger", "rounding"):
        assert "2016-07-12 is not settled" in settled.failure(
            "report", name, "--date", "2016-07-12"
        )
    assert "Sunday" in settled.failure("report", "positions", "--date", "2016-07-10")
