"""The audit notices a settled day that has changed, even where its sums still agree."""

import hashlib
from datetime import date

import pytest
from django.db import connection

from clearing.models import Movement
from contracts.models import Instrument
from core import clock
from settlement.audit import find_differences
from settlement.models import Seal
from settlement.seals.parts import PARTS, digests
from tests.fixtures import built_once
from tests.settlement.test_audit import tamper
from tests.settlement.test_chain import start_the_chain_afresh
from tests.web.book import DAY, FIRST_DAY, GOLD, RUPEE, settle_two_days

ENTERED = "now(), 'nobody'"


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def broken(day=DAY):
    found = (each.partition(f"{day}: the seal on its ")[2] for each in find_differences())
    return [each.partition(" is broken")[0] for each in found if each]


@pytest.fixture
@built_once
def sealed(house):
    house.load("collateral", f"{FIRST_DAY},3001,house,GBP,1000")
    return settle_two_days(house)


@pytest.mark.parametrize(
    ("table", "change", "part"),
    [
        ("contracts_businessday", "value_date = value_date + 1", "close and value date"),
        ("contracts_settledreference", "instruments = '[]'", "reference data"),
        ("contracts_product", "tick = tick * 10", "tick sizes"),
        ("contracts_termschange", """"values" = "values" || '{"max_lots": 1}'""", "terms"),
        ("contracts_settlementprice", "method = 'manual'", "prices"),
        ("margin_marginrate", "as_of = as_of - interval '1 hour'", "margin rates"),
        ("collateral_closingspot", "usd_rate = 13", "collateral rates"),
        ("margin_poolposition", "lots = -lots", "positions of pools"),
        ("settlement_obligation", "value_date = value_date + 1", "obligations"),
        ("accounts_journalentry", "value_date = value_date + 1", "ledger entries"),
        ("collateral_due", "workings = workings || '{}'", "calls, pay-ins and pay-outs"),
        ("settlement_statementdue", "due_at = due_at + interval '1 day'", "dues on statements"),
        ("settlement_statementbasis", "holdings = holdings || '{}'", "basis of statements"),
    ],
)
def test_a_change_that_no_sum_shows_breaks_its_seal(sealed, table, change, part):
    tamper(table, change)
    assert find_differences() == [
        f"{day}: the seal on its {part} is broken" for day in (FIRST_DAY, DAY)
    ]


@pytest.mark.parametrize(
    ("table", "change", "part"),
    [
        ("collateral_closingholding", "amount = 1000000", "collateral holdings"),
        ("collateral_due", "amount_usd = 1", "calls, pay-ins and pay-outs"),
    ],
)
def test_a_change_that_a_sum_shows_breaks_its_seal_too(sealed, table, change, part):
    tamper(table, change)
    assert broken(FIRST_DAY) == broken() == [part]


def test_a_row_that_is_dated_back_breaks_the_seals_from_its_day(book):
    execute(
        "INSERT INTO collateral_haircutchange (term, percent, effective_from, reason, entered_at, "
        f"entered_by) VALUES ('gold', 1, '{DAY}', '', {ENTERED})"
    )
    execute(
        "INSERT INTO margin_creditchange (first_id, second_id, effective_from, percent, "
        f"entered_at, entered_by) SELECT min(id), max(id), '{DAY}', 1, {ENTERED} "
        "FROM contracts_product"
    )
    assert (broken(FIRST_DAY), broken()) == ([], ["credits", "haircuts"])
    assert f"{DAY}: the seal on its haircuts is broken: 0 row(s), now 1" in find_differences()
    assert "do not agree" in book.failure("audit")


def test_the_first_clean_audit_seals_the_large_tables_and_one_that_fails_does_not(book):
    tamper("settlement_openinterest", "lots = lots + 1")
    book.failure("audit")
    assert not Seal.objects.filter(part__startswith="trades")
    tamper("settlement_openinterest", "lots = lots - 1")
    assert book.command("audit") == "Audit clean: 2 settled day(s) agree with the movements.\n"
    tamper("clearing_trade", "executed_at = executed_at + interval '1 second'")
    assert broken() == ["trades"]


def test_seals_that_are_removed_are_missed(book):
    tamper("settlement_seal", None)
    assert find_differences() == [f"{day}: its seals are missing" for day in (FIRST_DAY, DAY)]


def test_days_from_before_seals_are_sealed_by_their_first_audit(book):
    tamper("settlement_seal", None)
    tamper("contracts_settledreference", "is_from_upgrade = true")
    start_the_chain_afresh()
    assert "2 day(s) from before there were seals are sealed now" in book.command("audit")
    assert Seal.objects.count() == 2 * (len(PARTS) - 2)  # Two have quick successors.
    assert "sealed now" not in book.command("audit")
    tamper("margin_poolposition", "lots = -lots")
    assert broken() == ["positions of pools"]


def test_a_seal_outlasts_new_columns_more_places_and_another_time_zone(book):
    book.command("audit")
    execute("SET CONSTRAINTS ALL IMMEDIATE")
    execute("ALTER TABLE contracts_settlementprice ADD note text DEFAULT 'new'")
    execute("ALTER TABLE margin_marginrate ALTER usd_rate TYPE numeric(30, 14)")
    execute("SET LOCAL TIME ZONE 'America/Chicago'")
    assert find_differences() == []


def test_a_day_sealed_before_the_quick_digests_keeps_its_seals(book):
    day = date.fromisoformat(DAY)
    for name, found in digests(day, ["trades", "movements"]).items():
        Seal.objects.create(day=day, part=name, **found._asdict(), sealed_at=clock.now())
    book.command("audit")
    quick = Seal.objects.filter(part__endswith="quickly").values_list("day", flat=True)
    assert set(map(str, quick)) == {FIRST_DAY}
    tamper("clearing_trade", "executed_at = executed_at + interval '1 microsecond'")
    assert broken(FIRST_DAY) == broken() == ["trades"]


def test_a_quick_digest_covers_each_column_that_the_slow_one_did(book):
    day = date.fromisoformat(DAY)
    for name, table in (("trades", "clearing_trade"), ("movements", "clearing_movement")):
        for column in PARTS[name].columns.split(", "):
            changed = {"reference": "reference || 'x'", "id": "id + 1000000"}
            if "executed_at" in column:
                column, changed = "executed_at", {"executed_at": "executed_at + interval '1 ms'"}
            before = digests(day, [f"{name}, quickly"])
            tamper(table, f"{column} = {changed.get(column, f'{column} + 1')}")
            assert digests(day, [f"{name}, quickly"]) != before, column


def lookup3(seed):
    """Bob Jenkins's hash of the 32-bit word 1, seeded as PostgreSQL does it."""
    state = [(0x9E3779B9 + 4 + 3923095) % 2**32] * 3

    def turned(place, bits):
        return (state[place] << bits | state[place] >> 32 - bits) % 2**32

    if seed:
        state[:2] = (state[0] + (seed >> 32)) % 2**32, (state[1] + seed) % 2**32
        for step, bits in enumerate((4, 6, 8, 16, 19, 4)):
            a, b, c = step % 3, (step + 1) % 3, (step + 2) % 3
            state[a] = (state[a] - state[c]) % 2**32 ^ turned(c, bits)
            state[c] = (state[c] + state[b]) % 2**32
    state[0] = (state[0] + 1) % 2**32
    for step, bits in enumerate((14, 11, 25, 16, 4, 14, 24)):
        c, b = (step + 2) % 3, (step + 1) % 3
        state[c] = ((state[c] ^ state[b]) - turned(b, bits)) % 2**32
    return state[1] << 32 | state[2]


def test_a_quick_digest_is_the_sum_of_each_rows_chained_hash(book):
    """Nor can this one change, whichever version of PostgreSQL works it out."""
    day, total = date.fromisoformat(DAY), 0
    columns = ["account", "instrument", "lots", "price_ticks", "fee_lots", "cause", "trade"]
    for row in Movement.objects.filter(day=day).values_list(*columns):
        hashed = 0
        for value in row:
            hashed = lookup3(hashed ^ value % 2**64)
        total += hashed - 2**64 * (hashed >= 2**63)
    assert digests(day, ["movements, quickly"]) == {"movements, quickly": (6, str(total))}


def test_a_digest_is_the_sum_of_the_first_eight_bytes_of_each_rows_hash(book):
    """Seals that are stored must still agree, so this can never change."""
    ids = dict(Instrument.objects.values_list("name", "pk"))
    # Long in gold: 6 + 1 + 1 + 3. Long in the rupee: 5.
    hashes = (
        hashlib.sha256(f"[{ids[n]}, {lots}]".encode()) for n, lots in ((GOLD, 11), (RUPEE, 5))
    )
    digest = sum(int.from_bytes(each.digest()[:8], signed=True) for each in hashes)
    seal = Seal.objects.get(day=date.fromisoformat(DAY), part="open interest")
    assert (seal.rows, seal.digest) == (2, str(digest))
