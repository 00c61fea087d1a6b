"""Whether every covered row, and every link, is still as it was written."""

from collections.abc import Iterator

from django.db import connection

from settlement.audit.naming import named
from settlement.chain.hashes import COVERED, DIGEST, FIRST_HEAD, fingerprint_sql, head_after

# Each check is one statement, so it sees a row and its fingerprint together or not at all.
_ROWS = """
    SELECT format('{noun} %%s %%s', coalesce(now.id, kept.row_id), CASE
               WHEN now.id IS NULL THEN 'has been removed'
               WHEN kept.row_id IS NULL THEN 'was inserted with no fingerprint'
               ELSE 'has been changed' END)
    FROM (SELECT id, {fingerprint} AS digest FROM {table}) now
    FULL JOIN (SELECT row_id, digest FROM chain_linkedfingerprint WHERE source = '{table}'
               UNION ALL
               SELECT row_id, digest FROM chain_waitingfingerprint WHERE source = '{table}') kept
        ON kept.row_id = now.id
    WHERE now.digest IS DISTINCT FROM kept.digest
"""
_LINKS = f"""
    SELECT number, at, day, head, digest FROM chain_link
    FULL JOIN (SELECT link_number AS number, {DIGEST} AS digest
               FROM chain_linkedfingerprint GROUP BY link_number) held USING (number)
    ORDER BY number
"""
_DAYS_WITHOUT_A_HEAD = """
    SELECT date || ': its link is missing from the chain' FROM contracts_businessday
    WHERE settled_at IS NOT NULL AND date > (SELECT min(day) FROM chain_link)
      AND NOT EXISTS (SELECT FROM chain_link WHERE day = date)
"""


def find_breaks() -> list[str]:
    checks = [
        _ROWS.format(noun=covered.noun, table=table, fingerprint=fingerprint_sql(table))
        for table, covered in COVERED.items()
    ]
    found = [text for check in (*checks, _DAYS_WITHOUT_A_HEAD) for text in named(check)]
    return [*found, *_broken_links()]


def _broken_links() -> Iterator[str]:
    """Only the first is named, as no later head can be trusted."""
    previous = FIRST_HEAD
    with connection.chunked_cursor() as cursor:
        cursor.execute(_LINKS)
        for expected, (number, at, day, head, digest) in enumerate(cursor, start=1):
            if number != expected or head is None:
                yield f"the chain is broken: link {expected} is missing"
                return
            if head != head_after(previous, number=number, at=at, day=day, digest=digest):
                yield f"the chain is broken: link {number} does not give its head"
                return
            previous = head
