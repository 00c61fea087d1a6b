"""What the chain covers, and how it is hashed. Members keep heads, so none of this can change.

The triggers have their own copy of each table's columns, in a migration. The audit uses
these, and so trusts no function that the database's owner could replace.
"""

import hashlib
from datetime import UTC, date, datetime
from typing import NamedTuple

FIRST_HEAD = "0" * 64
# Of some fingerprints, as an aggregate. Null if there are none.
DIGEST = "encode(sha256(string_agg(digest, '' ORDER BY digest)), 'hex')"


class Covered(NamedTuple):
    noun: str
    columns: str


COVERED = {
    "core_auditentry": Covered(
        "audit log entry",
        "trim_scale(extract(epoch FROM at)), actor, action, subject, subject_key, before, after",
    ),
    "accounts_ledgeraccount": Covered(
        "ledger account", "code, clearing_member_id, category, purpose"
    ),
    "accounts_journalentry": Covered(
        "ledger entry", "key, kind, day, value_date, booked_on, cause, link"
    ),
    "accounts_earlierentry": Covered(
        "note on an earlier ledger entry", "entry_id, book_day, cause, link"
    ),
    "accounts_posting": Covered("ledger posting", "entry_id, account_id, trim_scale(amount_usd)"),
    "settlement_seal": Covered(
        "seal", "day, part, rows, digest, trim_scale(extract(epoch FROM sealed_at))"
    ),
}


def fingerprint_sql(table: str) -> str:
    values = f"jsonb_build_array('{table}', id, {COVERED[table].columns})"
    return f"sha256(convert_to({values}::text, 'UTF8'))"


def head_after(
    previous: str, *, number: int, at: datetime, day: date | None, digest: str | None
) -> str:
    moment = at.astimezone(UTC).isoformat(timespec="microseconds")
    text = "|".join([previous, str(number), moment, str(day or ""), digest or ""])
    return hashlib.sha256(text.encode()).hexdigest()
