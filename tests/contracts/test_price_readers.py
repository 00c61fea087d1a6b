"""Only the modules listed here may read settled prices as they were posted.

Any other takes them from `contracts.prices_in_force`, so that a correction reaches it.
"""

import ast
import re

from tests.test_structure import PACKAGES, ROOT

_RUN = "The run's own sums, on the prices that it is posting."
_RECORD = "A record of what was posted."
_SHOWS_BOTH = "Shows what was posted, with any correction beside it."
_NO_PRICE = "Asks only whether or when an instrument had its final price."
MAY_READ_THE_POSTED = {
    "contracts/prices_in_force.py": "It is the source.",
    "contracts/models/": "Declares the table.",
    "contracts/instruments.py": _NO_PRICE,
    "contracts/listings.py": _NO_PRICE,
    "contracts/withdrawals.py": _NO_PRICE,
    "contracts/witnesses/rows.py": "Asks only whether a day posted no price.",
    "settlement/busts/request_kinds.py": _NO_PRICE,
    "margin/live/marks.py": "Carried lots cost the posted price, and adjustments add the rest.",
    "margin/live/follower.py": "Takes that cost from `marks`.",
    "margin/options/audit.py": "Checks the risk arrays against what was posted.",
    "settlement/prices/fixing.py": "Stores the posted price that carried lots run from.",
    "settlement/prices/held.py": "Finds holdings that cancel at the price they were carried at.",
    "settlement/posting.py": _RUN,
    "settlement/corrections/": "Works out the difference from what was posted.",
    "settlement/deliveries/reading.py": "An invoice follows the corrections made by its day.",
    "settlement/deliveries/audit.py": "Checks what was posted, and each correction.",
    "settlement/audit/": "Checks what was posted.",
    "settlement/seals/parts.py": "Seals what was posted.",
    "settlement/exercise/reading.py": _RECORD,
    "settlement/exercise/window.py": _NO_PRICE,
    "settlement/reports.py": _RECORD,
    "settlement/review/summary.py": _RECORD,
    "settlement/statements/": _RECORD,
    "settlement/api/positions.py": _RECORD,
    "settlement/api/prices.py": _SHOWS_BOTH,
    "settlement/web/prices.py": _SHOWS_BOTH,
}
_READS = re.compile(
    r"SettlementPrice\.(objects|_\w+)|contracts_settlementprice|\bsettlement_prices(\b|__)"
    r"|\bprices_of\("
)


def reads_the_posted(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    return bool(_READS.search(ast.unparse(tree)))


def test_each_reader_of_posted_prices_is_listed_and_each_entry_is_needed():
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    readers = {
        path.relative_to(ROOT).as_posix()
        for path in paths
        if "migrations" not in path.parts
        and _READS.search(source := path.read_text())
        and reads_the_posted(source)
    }
    unlisted = [each for each in readers if not each.startswith(tuple(MAY_READ_THE_POSTED))]
    assert sorted(unlisted) == [], "Use contracts.prices_in_force, or list it with the reason."
    unused = [each for each in MAY_READ_THE_POSTED if not any(r.startswith(each) for r in readers)]
    assert unused == []


def test_every_way_of_reading_is_noticed_and_words_are_not():
    ways = [
        "SettlementPrice.objects.filter(day=day)",
        "query = f'SELECT price_ticks FROM contracts_settlementprice WHERE {chosen}'",
        "instrument.settlement_prices.last()",
        "Instrument.objects.values('settlement_prices__price_ticks')",
        "prices_of(day)",
    ]
    assert all(map(reads_the_posted, ways))
    assert not reads_the_posted('"""See `settlement_prices`."""\nprice: SettlementPrice')
