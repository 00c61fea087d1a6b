"""What an upgrade lost or changed, judged by the released tables, reports and columns alone."""

import csv
from collections import Counter

from psycopg import sql

ROWS_SHOWN = 3
# A partition's rows are read through its parent, so that they may be partitioned another way.
_TABLES = """
    SELECT relname FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
"""


def read_tables(connection):
    """Each table's column names and rows."""
    tables = {}
    for (name,) in connection.execute(_TABLES).fetchall():
        cursor = connection.execute(sql.SQL("TABLE {}").format(sql.Identifier(name)))
        tables[name] = [column.name for column in cursor.description], cursor.fetchall()
    return tables


def table_faults(released, today):
    """New tables, columns and rows are allowed."""
    faults = []
    for name, table in sorted(released.items()):
        if name in today:
            faults += _faults(f"table {name}", table, today[name], may_add=lambda row: True)
        else:
            faults.append(f"table {name} is gone")
    return faults


def report_faults(released, today, additions):
    """New columns are allowed, and the new rows that `additions` declares."""
    faults = []
    for name, days in released.items():

        def is_declared(row, name=name):
            return any(each.items() <= row.items() for each in additions.get(name, ()))

        for day, lines in days.items():
            subject = f"report {name} of {day}"
            if now := today[name][day]:
                faults += _faults(subject, _parsed(lines), _parsed(now), may_add=is_declared)
            else:
                faults.append(f"{subject} is refused")
    return faults


def _parsed(lines):
    columns, *rows = csv.reader(lines)
    return columns, rows


def _faults(subject, released, today, *, may_add):
    (columns, rows), (todays_columns, todays_rows) = released, today
    if gone := [column for column in columns if column not in todays_columns]:
        return [f"{subject} has lost the column(s) {', '.join(gone)}"]
    awaited, added = Counter(map(_hashable, rows)), []
    for values in todays_rows:
        row = dict(zip(todays_columns, values, strict=True))
        if awaited[key := _hashable([row[column] for column in columns])]:
            awaited[key] -= 1
        elif not may_add(row):
            added.append(row)
    lost = [dict(zip(columns, values, strict=True)) for values in awaited.elements()]
    found = {"lost or changed": lost, "gained, with no line in additions.py,": added}
    return [
        f"{subject} has {what} {len(some)} row(s): {some[:ROWS_SHOWN]}"
        for what, some in found.items()
        if some
    ]


def _hashable(value):
    if isinstance(value, dict):
        return frozenset((key, _hashable(each)) for key, each in value.items())
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple) else value
