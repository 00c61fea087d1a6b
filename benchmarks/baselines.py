"""The least that PostgreSQL must do for a load and for a settlement, with nothing checked."""

import time
from pathlib import Path

import psycopg

from benchmarks.book import OPENING_DAY, TRADING_DAY
from benchmarks.harness import MIB, Database

_TRADE_TABLES = ("clearing_trade", "clearing_movement")

# Four-byte sums are the quickest that PostgreSQL has. They suffice for this book.
_SUMS = f"""
    (SELECT account_id, instrument_id, sum(carried) AS carried, sum(moved) AS moved,
            sum(cost) AS cost, sum(traded) AS traded
     FROM (SELECT account_id, instrument_id, lots::int AS carried, 0 AS moved, 0 AS cost,
                  0 AS traded
           FROM clearing_position WHERE day = '{OPENING_DAY}'
           UNION ALL
           SELECT account_id, instrument_id, 0, lots::int, lots::int * price_ticks, fee_lots
           FROM clearing_movement WHERE day = '{TRADING_DAY}') parts
     GROUP BY account_id, instrument_id) sums
    JOIN marks USING (instrument_id),
    LATERAL (SELECT (carried + moved) * price - carried * previous - cost AS ticks) gain
"""
# Only the few instruments in another currency need rounding, where a tie goes to the even cent.
_CENTS = """coalesce(ticks * whole_cents,
    CASE WHEN abs(ticks * cents % 1) = 0.5 THEN 2 * round(ticks * cents / 2)
         ELSE round(ticks * cents) END::bigint)"""
_COLUMNS = (
    "account_id, instrument_id, lots, variation_usd_cents, "
    "trade_fee_cents, clearing_fee_cents, sca_fee_cents"
)
_MEMBER_MARGINS = """
    CREATE TABLE member_margins AS
    SELECT coalesce(member_id, cleared_by_id) AS member_id, category,
           (sum(usd_cents) / 100)::numeric(24, 2) AS amount_usd
    FROM account_margins JOIN accounts_account a ON a.id = account_id
    JOIN members_member m ON m.id = member_id
    GROUP BY category, GROUPING SETS (member_id, cleared_by_id)
"""
# By the baseline's table, Novate's, and the columns that they share.
_STORED = {
    "results": ("clearing_position", _COLUMNS),
    "margins": ("margin_productmargin", "account_id, product_id, cents, usd_cents"),
    "account_margins": ("margin_accountmargin", "account_id, usd_cents"),
    "member_margins": ("margin_membermargin", "member_id, category, amount_usd"),
}
_POSITIONS = f"""
    CREATE TABLE results ({_COLUMNS}) AS
    SELECT account_id, instrument_id, carried + moved, {_CENTS}, (traded * trade_mils + 5) / 10,
           (traded * clearing_mils + 5) / 10, (traded * sca_mils + 5) / 10
    FROM {_SUMS}
"""
VARIATION_ALONE = f"""
    CREATE TABLE results AS SELECT account_id, instrument_id, {_CENTS} FROM (
        SELECT account_id, instrument_id, sum(ticks) AS ticks
        FROM (SELECT account_id, instrument_id, lots::int * (price - previous) AS ticks
              FROM clearing_position JOIN marks USING (instrument_id) WHERE day = '{OPENING_DAY}'
              UNION ALL
              SELECT account_id, instrument_id, lots::int * (price - price_ticks)
              FROM clearing_movement JOIN marks USING (instrument_id)
              WHERE day = '{TRADING_DAY}') parts
        GROUP BY account_id, instrument_id) gain
    JOIN marks USING (instrument_id)
"""
_MARKS = """CREATE TABLE marks (
    instrument_id int, product_id int, price int, previous int, cents numeric, whole_cents bigint,
    trade_mils int, clearing_mils int, sca_mils int, rate_cents int, credit_cents int,
    usd_bps int)"""


def same_results(marks: list[tuple]) -> str:
    """Positions, and margin as the default parameters have it: on net lots, with one credit.

    A column for each product is quicker than a group for each account and product.
    """
    products = {mark[1]: mark[-3:] for mark in marks}
    first, second = (f"n{pk}" for pk, (_, credit, _) in products.items() if credit)
    offset = f"CASE WHEN {first} * {second} < 0 THEN least(abs({first}), abs({second})) ELSE 0 END"
    nets, rows, total = [], [], []
    for pk, (rate, credit, usd_bps) in products.items():
        cents = f"(abs(n{pk}) * {rate}{f' - {credit} * {offset}' if credit else ''})"
        usd = cents if usd_bps == 10_000 else f"({cents} * {usd_bps} + 5000) / 10000"
        nets.append(f"sum(lots::int) FILTER (WHERE product_id = {pk}) AS n{pk}")
        rows.append(f"SELECT account_id, {pk}, {cents}, {usd} FROM nets WHERE n{pk} IS NOT NULL")
        total.append(f"coalesce({usd}, 0)")
    return f"""
        {_POSITIONS};
        CREATE TEMP TABLE nets AS SELECT account_id, {", ".join(nets)}
        FROM results JOIN marks USING (instrument_id) WHERE lots <> 0 GROUP BY account_id;
        CREATE TABLE margins (account_id, product_id, cents, usd_cents) AS
        {" UNION ALL ".join(rows)};
        CREATE TABLE account_margins AS
        SELECT account_id, {" + ".join(total)} AS usd_cents FROM nets;
        {_MEMBER_MARGINS}
    """


def dump_trades(loaded: Database, folder: Path) -> None:
    with loaded.connect() as connection:
        for table in _TRADE_TABLES:
            rows = f"SELECT * FROM {table} WHERE day = '{TRADING_DAY}' ORDER BY id"
            with (
                (folder / table).open("wb") as file,
                connection.cursor().copy(f"COPY ({rows}) TO STDOUT (FORMAT binary)") as copy,
            ):
                file.writelines(copy)


def bare_copy(database: Database, folder: Path) -> float:
    """The rows as Novate stores them, ready in binary, into its tables with their triggers off."""
    with database.connect() as connection:
        connection.execute("SET session_replication_role = replica")
        started = time.perf_counter()
        with connection.transaction():
            for table in _TRADE_TABLES:
                with (
                    (folder / table).open("rb") as file,
                    connection.cursor().copy(f"COPY {table} FROM STDIN (FORMAT binary)") as copy,
                ):
                    while block := file.read(MIB):
                        copy.write(block)
        return time.perf_counter() - started


def read_marks(settled: Database, charges: dict[int, list[int]]) -> list[tuple]:
    """The day's prices and rates, which the bare statements are given for nothing."""
    with settled.connect() as connection:
        rows = connection.execute(
            """SELECT instrument_id, product_id, price_ticks, previous_ticks, cents,
                      CASE WHEN cents %% 1 = 0 THEN cents::bigint END, (usd_rate * 10000)::int
            FROM contracts_settlementprice
            JOIN contracts_instrument i ON i.id = instrument_id
            JOIN contracts_product p ON p.id = i.product_id,
            LATERAL (SELECT trim_scale(tick_value * usd_rate * 100) AS cents) c
            WHERE day = %s AND usd_rate IS NOT NULL""",
            [TRADING_DAY],
        )
        return [(*row, *charges[row[0]], usd_bps) for *row, usd_bps in rows]


def bare_statement(database: Database, statement: str, marks: list[tuple]) -> float:
    """Into a new table with no index, with fresh statistics and memory enough not to spill."""
    with database.connect() as connection:
        connection.execute(_MARKS)
        connection.cursor().executemany(f"INSERT INTO marks VALUES ({'%s, ' * 11}%s)", marks)
        connection.execute("ANALYZE; SET work_mem = '1GB'")
        started = time.perf_counter()
        connection.execute(statement)
        return time.perf_counter() - started


def digest_of_baseline(database: Database) -> list[tuple | None]:
    with database.connect() as connection:
        return [_digest(connection, table, columns) for table, (_, columns) in _STORED.items()]


def digest_of_novate(database: Database) -> list[tuple | None]:
    with database.connect() as connection:
        return [
            _digest(connection, f"{table} WHERE day = '{TRADING_DAY}'", columns)
            for table, columns in _STORED.values()
        ]


def _digest(connection: psycopg.Connection, rows: str, columns: str) -> tuple | None:
    hashes = f"sum(hashtextextended(ROW({columns})::text, 0))"
    return connection.execute(f"SELECT count(*), {hashes} FROM {rows}").fetchone()
