"""The audit's checks of each default. They share no arithmetic with the waterfall."""

from collections.abc import Iterator

from settlement.audit.naming import named

_ACCOUNTS = """
    SELECT format('ledger of %%s is %%s USD, but its unpaid dues give %%s', l.code, held, owed)
    FROM cases_case c JOIN accounts_ledgeraccount l ON l.code = 'default D' || c.id,
    LATERAL (SELECT coalesce(sum(amount_usd), 0.00) AS held
             FROM accounts_posting WHERE account_id = l.id) posted,
    LATERAL (SELECT coalesce(sum((amount_usd - paid_usd)
                                 * CASE kind WHEN 'assessment' THEN -1 ELSE 1 END), 0.00) AS owed
             FROM collateral_due WHERE settles_in_id = l.id AND cancelled_at IS NULL) dues
    WHERE held <> owed
"""
_LAYERS = """
    WITH place AS (
        SELECT *, array_position(ARRAY['collateral', 'own_contribution', 'house_share', 'fund',
                                       'assessment', 'uncovered'], layer::text) AS place
        FROM cases_share WHERE used_usd >= 0)
    SELECT DISTINCT format('default D%%s used the layer %%s before %%s was empty',
                           later.case_id, later.layer, earlier.layer)
    FROM place later JOIN place earlier USING (round_id)
    WHERE later.used_usd > 0 AND earlier.place < later.place
      AND earlier.category IN ('', 'house') AND earlier.used_usd < earlier.available_usd
"""
_PRICES = """
    SELECT format('the price of %%s nets to %%s USD', reference, sum(amount_usd))
    FROM corrections_adjustment WHERE kind = 'auction'
    GROUP BY reference HAVING sum(amount_usd) <> 0
"""


def case_differences() -> Iterator[str]:
    for check in (_ACCOUNTS, _LAYERS, _PRICES):
        yield from named(check, {})
