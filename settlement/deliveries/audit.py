"""The audit's checks of deliveries that changed after expiry, and of their cash."""

from collections.abc import Iterator

from settlement.audit.naming import named

_ENDED = """(
    SELECT done.*, d.account_id, d.instrument_id, d.lots AS whole,
           coalesce(part_lots, d.lots) AS lots, r.id IS NOT NULL AS is_reopened
    FROM margin_deliverydone done JOIN margin_delivery d ON d.id = done.delivery_id
    LEFT JOIN margin_deliveryreopening r ON r.done_id = done.id)"""
_LOTS_CARRY_ON = f"""
    SELECT format('delivery %%s has %%s lots, but parts and reopenings leave it %%s',
                  id, sum(stored), sum(due))
    FROM (SELECT id, lots AS stored, 0 AS due FROM margin_delivery
          WHERE follows_id IS NOT NULL OR id IN (SELECT awaited_id FROM margin_deliveryreopening)
          UNION ALL
          SELECT coalesce(rest.id, e.delivery_id), 0, whole - coalesce(part_lots, 0)
          FROM {_ENDED} e LEFT JOIN margin_delivery rest ON rest.follows_id = e.delivery_id
          WHERE part_lots IS NOT NULL OR is_replaced AND rest.id IS NOT NULL
          UNION ALL
          SELECT awaited_id, 0, e.lots
          FROM margin_deliveryreopening r JOIN {_ENDED} e ON e.id = r.done_id) parts
    GROUP BY id HAVING sum(stored) <> sum(due)
"""
# The run books what a correction of the open day changes, so until then either price will do.
_CASH_SETTLEMENTS = f"""
    WITH final AS (
        SELECT instrument_id, ARRAY(
                   SELECT new_ticks FROM corrections_pricecorrection c
                   WHERE price_id = p.id AND made_on > settled) || coalesce((
                   SELECT new_ticks FROM corrections_pricecorrection c
                   WHERE price_id = p.id AND made_on <= settled ORDER BY id DESC LIMIT 1),
                   price_ticks) AS prices
        FROM contracts_settlementprice p,
             (SELECT max(date) FROM contracts_businessday WHERE settled_at IS NOT NULL) d (settled)
        WHERE is_final AND instrument_id IN (SELECT instrument_id FROM margin_cashsettlement)
    ), compared AS (
        SELECT reference, account_id, sum(lots) AS lots, sum(ticks) AS ticks
        FROM (SELECT 'CS' || cash_settlement_id AS reference, account_id, lots, 0 AS ticks
              FROM {_ENDED} e WHERE cash_settlement_id IS NOT NULL AND NOT is_reopened
              UNION ALL
              SELECT reference, account_id, 0, ticks FROM corrections_adjustment
              WHERE kind = 'delivery') parts
        GROUP BY 1, 2
    )
    SELECT format('cash settlement %%s pays %%s/%%s %%s ticks, which is not its %%s lots at its '
                  'price', reference, m.code, a.code, ticks, lots)
    FROM compared
    JOIN accounts_account a ON a.id = account_id JOIN members_member m ON m.id = a.member_id
    LEFT JOIN margin_cashsettlement s ON 'CS' || s.id = reference
    LEFT JOIN final USING (instrument_id)
    WHERE NOT EXISTS (SELECT FROM unnest(prices) price WHERE ticks = lots * (price_ticks - price))
"""
_INVOICES = """
    SELECT format('the ledger has %%s USD of delivery invoices for %%s %%s, but they come to %%s',
                  sum(stored)::numeric(30, 2), m.code, category, sum(due)::numeric(30, 2))
    FROM (SELECT clearing_member_id, category, 0 AS stored, amount_usd AS due
          FROM deliveries_invoice WHERE paid_directly_id IS NULL
          UNION ALL
          SELECT l.clearing_member_id, l.category, p.amount_usd, 0
          FROM accounts_posting p JOIN accounts_ledgeraccount l ON l.id = p.account_id
          WHERE l.purpose = 'deliveries' AND p.entry_id IN (
              SELECT entry_id FROM accounts_posting JOIN accounts_ledgeraccount h
              ON h.id = account_id WHERE h.code = 'deliveries')) parts
    JOIN members_member m ON m.id = clearing_member_id
    GROUP BY m.code, category HAVING sum(stored) <> sum(due)
"""


def delivery_differences() -> Iterator[str]:
    for check in (_LOTS_CARRY_ON, _CASH_SETTLEMENTS, _INVOICES):
        yield from named(check)
