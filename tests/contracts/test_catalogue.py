import csv
from decimal import Decimal, InvalidOperation

from tests.fixtures import everything_stored, shared_file


def comparable(text):
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def test_a_new_home_has_the_published_terms(house):
    with shared_file("products.csv").open() as file:
        published = list(csv.DictReader(file))
    stored = {row["symbol"]: row for row in house.report("products", "2017-01-02")}
    assert (len(stored), len(published)) == (31, 16)
    for row in published:
        row["dynamic_band"] = row["dynamic_band"] or "0"
        found = stored[row["symbol"]]
        assert {c: comparable(found[c]) for c in row} == {c: comparable(row[c]) for c in row}


def test_the_report_of_the_terms_loads_back_without_a_change(house, tmp_path):
    path = tmp_path / "terms.csv"
    house.command("report", "products", "--date", "2016-08-01", "--output", path)
    before = everything_stored()
    assert str(house.load_path("products", path)) == "0 added, 0 changed, 31 unchanged"
    assert everything_stored() == before
