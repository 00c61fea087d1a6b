"""A small fictional market, and what is read from it to compare two installations."""

import csv
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from drills.checks import Failed, confirm, confirm_same
from drills.installation import Installation, ask

CLEARER_OF = {"1001": "3001", "1002": "3002", "50011": "3001"}
ACCOUNTS = {"H1": "house", "S1": "segregated", "N1": "non-segregated"}
# A price and the tick. The last is in sterling, so that amounts are converted and rounded.
PRODUCTS = {
    "DG": ("2400.00", "0.10"),
    "DS": ("3000.00", "0.50"),
    "DWTI": ("70.00", "0.01"),
    "DINRGBP": ("95.00", "0.01"),
}
STERLING = "1.3147"
STAFF = "OPS"
LOADED = "LOADED"  # Begins the id of a trade that comes from a file.
REPORTS = (
    "prices",
    "positions",
    "variation",
    "fees",
    "obligations",
    "margin",
    "ledger",
    "rounding",
)
# A price's basis says when its last trade was made.
_TIME = re.compile(r"\d\d:\d\d:\d\d")
# Only a demo's market is open at any hour, on any day.
_OPEN_AS_A_DEMO = """
from contracts.days import open_today
from core import audit_log, clock
audit_log.record(audit_log.Stamp("demo", clock.now()), "demo created", "this home")
open_today(now=clock.now())
"""
_FIRST_TO_OUTLIVE = """
    SELECT i.name FROM contracts_instrument i JOIN contracts_product p ON p.id = i.product_id
    WHERE p.symbol = %s AND i.near_id IS NULL AND i.last_trading_day > %s
    ORDER BY i.last_trading_day LIMIT 1
"""


class Listed(NamedTuple):
    name: str
    price: Decimal
    tick: Decimal


@dataclass(frozen=True)
class Market:
    day: date
    instruments: list[Listed]
    tokens: dict[str, str]  # By member, and the staff's.

    def as_staff(self, port: int, path: str, **body: object) -> Any:
        token = f"Token {self.tokens[STAFF]}"
        answer = ask(port, f"/api/v1/{path}", authorization=token, body=body or None)
        if answer.status != 200:
            raise Failed(f"{path} answered {answer.status}: {answer.text[:300]}")
        return answer.json

    def close(self, port: int) -> None:
        self.as_staff(port, "run/close/", day=str(self.day), reason="A drill")

    def start_run(self, port: int) -> None:
        self.as_staff(port, "run/start/", day=str(self.day))

    def run_log(self, port: int) -> list[tuple[str, str]]:
        events = self.as_staff(port, f"run/{self.day}/")["results"]
        return [(event["step"], event["state"]) for event in events]

    def is_settled(self, port: int) -> bool:
        return ("post", "done") in self.run_log(port)

    def confirm_same_reports(self, ours: Installation, theirs: Installation) -> None:
        for name in REPORTS:
            one, other = (
                _comparable(each.novate("report", name, "--date", self.day))
                for each in (ours, theirs)
            )
            confirm_same(one, other, f"the {name} reports are the same, in {len(one)} row(s)")
        confirm(ours.novate("audit").startswith("Audit clean"), "the audit is clean")


def _comparable(report: str) -> list[dict[str, Any]]:
    """Entries are numbered afresh, as a run that is rolled back uses up ids."""
    rows: list[dict[str, Any]] = list(csv.DictReader(_TIME.sub("", report).splitlines()))
    numbers: dict[str, int] = {}
    for row in rows:
        if "entry_id" in row:
            row["entry_id"] = numbers.setdefault(row["entry_id"], len(numbers))
    return rows


def open_market(installation: Installation, *, days: int = 1) -> Market:
    """Its instruments outlive that many business days."""
    installation.novate("shell", "-c", _OPEN_AS_A_DEMO)
    day = installation.value("SELECT date FROM contracts_businessday")
    last = day + timedelta(days=3 * (days - 1))
    instruments = [
        Listed(installation.value(_FIRST_TO_OUTLIVE, symbol, last), *map(Decimal, terms))
        for symbol, terms in PRODUCTS.items()
    ]
    for kind, lines in _files(day, instruments).items():
        installation.novate("load", kind, "/dev/stdin", given="\n".join(lines))
    users = {member: f"{member}_TSU" for member in CLEARER_OF} | {STAFF: STAFF}
    tokens = {who: installation.novate("token", user).strip() for who, user in users.items()}
    return Market(day, instruments, tokens)


def _files(day: date, instruments: list[Listed]) -> dict[str, list[str]]:
    clearers = sorted(set(CLEARER_OF.values()))
    return {
        "members": [
            "code,name,type,cleared_by",
            *(f"{code},Drill clearer {code},clearing," for code in clearers),
            *(f"{code},Drill trader {code},trading,{by}" for code, by in CLEARER_OF.items()),
        ],
        "accounts": [
            "member,code,name,category",
            *(f"{m},{code},Drill {c},{c}" for m in CLEARER_OF for code, c in ACCOUNTS.items()),
        ],
        "users": [
            "code,name,member,roles",
            f"{STAFF},Drill clearing operations,,CLEARING",
            *(f"{member}_TSU,Drill super trader,{member},TSU" for member in CLEARER_OF),
        ],
        # So much that no margin block, whose moment would differ, falls on anybody.
        "collateral": [
            "date,clearing_member,category,asset,amount",
            *(f"{day},{m},{c},USD,900000000" for m in clearers for c in ACCOUNTS.values()),
        ],
        "base-prices": ["instrument,price", *(f"{i.name},{i.price}" for i in instruments)],
        "spot": [
            "as_of,currency,usd_rate",
            f"{datetime.now(UTC).isoformat(timespec='seconds')},GBP,{STERLING}",
            f"{day} 23:59:59,GBP,{STERLING}",
        ],
    }
