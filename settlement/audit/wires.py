"""No wire is credited for more than its amount, whichever ways its parts came in."""

from collections.abc import Iterator

from django.db import connection

from margin.collateral.hooks import WIRE_AMOUNTS
from margin.collateral.models import OUTGOING
from members.models import Member

_FROM_THE_BANK = """(through_id IS NULL
    OR through_id IN (SELECT id FROM accounts_ledgeraccount WHERE code = 'suspense'))"""
# One part that no one has said the amount of cannot have been credited twice.
_DOUBTED = rf"""
    SELECT clearing_member_id, key, sum(usd)::numeric(30, 2), min(stated)::numeric(30, 2)
    FROM (SELECT clearing_member_id, bank_reference AS reference, p.amount_usd AS usd,
                 wire_usd AS stated
          FROM collateral_payment p JOIN collateral_due d ON d.id = due_id
          WHERE kind <> ALL (%(outgoing)s) AND {_FROM_THE_BANK} AND reverses_id IS NULL
            AND NOT EXISTS (SELECT FROM collateral_payment WHERE reverses_id = p.id)
          UNION ALL
          SELECT clearing_member_id, reference, amount, wire_amount
          FROM accounts_collateraldeposit d
          WHERE asset = 'USD' AND amount > 0 AND source IN ('file', 'request', 'bank')
            AND NOT EXISTS (SELECT FROM accounts_collateraldeposit WHERE undoes_id = d.id)) parts,
         upper(regexp_replace(reference, '[\s\u00a0\u2000-\u200b\u202f\u3000\ufeff]', '', 'g')) key
    WHERE key <> '' GROUP BY 1, 2 HAVING count(*) > 1 OR sum(usd) > min(stated) ORDER BY 1, 2
"""


def over_credited() -> Iterator[str]:
    """The amount is the bank's or, until its statement comes, the one that was stated."""
    with connection.cursor() as cursor:
        cursor.execute(_DOUBTED, {"outgoing": [each.value for each in OUTGOING]})
        wires = cursor.fetchall()
    members = Member.objects.in_bulk({wire[0] for wire in wires})
    for member_id, key, credited, stated in wires:
        shown = (ask(members[member_id], key) for ask in WIRE_AMOUNTS)
        amount = next((each for each in shown if each is not None), stated)
        if amount is not None and credited > amount:
            wire = f"wire {key} of {members[member_id]}"
            yield f"{wire} is for {amount} USD, but is credited for {credited}"
