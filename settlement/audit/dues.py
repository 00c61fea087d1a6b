"""Dues against their payments, and payments against the ledger."""

from margin.collateral.models import OUTGOING

_PAYMENTS = f"""
    WITH payment AS (
        SELECT CASE WHEN reverses_id IS NULL THEN 'payment ' ELSE 'reversal ' END || p.id AS key,
               CASE WHEN d.kind IN ('night_call', 'intraday_call') THEN 'margin calls'
                    ELSE coalesce(s.code, cm.code || ' ' || d.category) END AS account,
               coalesce(t.code, 'bank') AS through,
               CASE WHEN d.kind IN {tuple(map(str, OUTGOING))} THEN -p.amount_usd
                    ELSE p.amount_usd END AS received
        FROM collateral_payment p
        JOIN collateral_due d ON d.id = p.due_id
        JOIN members_member cm ON cm.id = d.clearing_member_id
        LEFT JOIN accounts_ledgeraccount s ON s.id = d.settles_in_id
        LEFT JOIN accounts_ledgeraccount t ON t.id = p.through_id
    ), compared (key, account, stored, due) AS (
        SELECT key, account, 0, received FROM payment
        UNION ALL SELECT key, through, 0, -received FROM payment
        UNION ALL
        SELECT e.key, l.code, p.amount_usd, 0 FROM accounts_posting p
        JOIN accounts_journalentry e ON e.id = p.entry_id
        JOIN accounts_ledgeraccount l ON l.id = p.account_id
        WHERE e.key ~ '^(payment|reversal) [0-9]+$'
    )
    SELECT format('ledger of %%s: %%s is %%s USD, but the payments give %%s',
                  account, key, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY key, account HAVING sum(stored) <> sum(due)
"""
_DUES_PAID = """
    SELECT format('due %%s shows %%s USD paid, but its payments give %%s',
                  d.id, paid_usd, coalesce(sum(p.amount_usd), 0.00))
    FROM collateral_due d LEFT JOIN collateral_payment p ON p.due_id = d.id
    GROUP BY d.id HAVING paid_usd <> coalesce(sum(p.amount_usd), 0)
"""
OF_THE_BOOK = (_PAYMENTS, _DUES_PAID)
