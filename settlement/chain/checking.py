"""Whether every covered row, and every link, is still as it was written."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db import connection

from settlement.audit.naming import named, narrowed
from settlement.chain.hashes import COVERED, DIGEST, FIRST_HEAD, fingerprint_sql, head_after
from settlement.chain.models import Link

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
    SELECT number, at, day, head, digest
    FROM (SELECT * FROM chain_link WHERE number > %(after)s OR %(after)s = 0) link
    FULL JOIN (SELECT link_number AS number, {DIGEST} AS digest
               FROM chain_linkedfingerprint
               WHERE link_number > %(after)s OR %(after)s = 0
               GROUP BY link_number) held USING (number)
    ORDER BY number
"""
_DAYS_WITHOUT_A_HEAD = """
    SELECT date || ': its link is missing from the chain' FROM contracts_businessday
    WHERE settled_at IS NOT NULL AND date > (SELECT min(day) FROM chain_link)
      AND NOT EXISTS (SELECT FROM chain_link WHERE day = date)
"""
_WRITTEN_SINCE = """id = ANY (ARRAY(
    SELECT id FROM {table} WHERE id > {last_id}
    UNION SELECT row_id FROM chain_waitingfingerprint WHERE source = '{table}'
    UNION SELECT row_id FROM chain_linkedfingerprint
          WHERE source = '{table}' AND link_number > {link}))"""


@dataclass(frozen=True)
class ChainEnd:
    """The last link, and the last id in each covered table."""

    link: int
    head: str
    last_ids: dict[str, int]


def chain_end() -> ChainEnd:
    """Call it in the snapshot that is checked."""
    last = Link.objects.order_by("number").last()
    ids = ", ".join(f"(SELECT coalesce(max(id), 0) FROM {table})" for table in COVERED)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {ids}")
        last_ids = dict(zip(COVERED, cursor.fetchone(), strict=True))
    return ChainEnd(last.number if last else 0, last.head if last else FIRST_HEAD, last_ids)


def find_breaks(after: ChainEnd | None = None) -> list[str]:
    """In the whole chain, or in what has joined it or waits to since it ended there."""
    checks = [_check_of_rows(table, after) for table in COVERED]
    found = [text for check in (*checks, _DAYS_WITHOUT_A_HEAD) for text in named(check)]
    return [*found, *_broken_links(after or ChainEnd(0, FIRST_HEAD, {}))]


def _check_of_rows(table: str, after: ChainEnd | None) -> str:
    check = _ROWS.format(noun=COVERED[table].noun, table=table, fingerprint=fingerprint_sql(table))
    if after is None:
        return check
    # Ids do not commit in order, so a row is new if its fingerprint is, whatever its id.
    last_id, link = int(after.last_ids.get(table, 0)), int(after.link)
    new = _WRITTEN_SINCE.format(table=table, last_id=last_id, link=link)
    return narrowed(check, **{table: new}, chain_linkedfingerprint=f"link_number > {link}")


def _broken_links(after: ChainEnd) -> Iterator[str]:
    """Only the first is named, as no later head can be trusted."""
    previous = after.head
    if after.link and not Link.objects.filter(number=after.link, head=previous).exists():
        yield f"the chain is broken: link {after.link} is not as the last clean audit found it"
        return
    with connection.chunked_cursor() as cursor:
        cursor.execute(_LINKS, {"after": after.link})
        for expected, (number, at, day, head, digest) in enumerate(cursor, start=after.link + 1):
            if number != expected or head is None:
                yield f"the chain is broken: link {expected} is missing"
                return
            if head != head_after(previous, number=number, at=at, day=day, digest=digest):
                yield f"the chain is broken: link {number} does not give its head"
                return
            previous = head
