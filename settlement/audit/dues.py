"""Dues against obligations, payments and statements, and payments against the ledger."""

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
_CASH_IS_OWED = """
    SELECT format('the cash of %%s %%s is %%s USD, but its unpaid dues give %%s', cm.code,
                  category, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM (SELECT clearing_member_id, category, amount_usd AS stored, 0 AS due
          FROM accounts_posting JOIN accounts_ledgeraccount l ON l.id = account_id
          WHERE purpose = ''
          UNION ALL
          SELECT clearing_member_id, category, 0,
                 (amount_usd - paid_usd) * CASE kind WHEN 'pay_in' THEN -1 ELSE 1 END
          FROM collateral_due WHERE kind IN ('pay_in', 'pay_out') AND cancelled_at IS NULL) parts
    JOIN members_member cm ON cm.id = clearing_member_id
    GROUP BY cm.code, category HAVING sum(stored) <> sum(due)
"""
OF_THE_BOOK = (_PAYMENTS, _DUES_PAID, _CASH_IS_OWED)

_OBLIGATIONS = """
    SELECT format('the pay-in or pay-out of %%s %%s is %%s USD, but its obligation is %%s', cm.code,
                  category, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM (SELECT clearing_member_id, category, 0 AS stored, net_usd AS due
          FROM settlement_obligation WHERE day = %(day)s
          UNION ALL
          SELECT clearing_member_id, category,
                 CASE kind WHEN 'pay_in' THEN -amount_usd ELSE amount_usd END, 0
          FROM collateral_due WHERE day = %(day)s AND kind IN ('pay_in', 'pay_out')) parts
    JOIN members_member cm ON cm.id = clearing_member_id
    GROUP BY cm.code, category HAVING sum(stored) <> sum(due)
"""
# One that is cancelled by now may have been so then.
_ON_STATEMENTS = """
    SELECT format('the statement has %%s USD outstanding on due %%s, but its payments left %%s',
                  coalesce(outstanding_usd, 0.00), d.id, amount_usd - coalesce(paid, 0))
    FROM settlement_statementbasis basis
    JOIN collateral_due d ON d.id <= last_due_id
    LEFT JOIN settlement_statementdue line ON line.day = basis.day AND line.due_id = d.id
    LEFT JOIN (SELECT due_id, sum(amount_usd) AS paid
               FROM collateral_payment JOIN settlement_statementbasis b ON b.day = %(day)s
               WHERE collateral_payment.id <= last_payment_id GROUP BY 1) p ON p.due_id = d.id
    WHERE basis.day = %(day)s AND (line.id IS NOT NULL OR cancelled_at IS NULL)
      AND coalesce(outstanding_usd, 0) <> amount_usd - coalesce(paid, 0)
"""
OF_A_SETTLED_DAY = (_OBLIGATIONS, _ON_STATEMENTS)
