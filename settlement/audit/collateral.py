"""Movements of collateral, against the ledger and against what each day closed with."""

# A file can give four places, so an entry is the change in the pool's total in whole cents.
_ENTRIES = """
    WITH moved AS (
        SELECT 'collateral ' || d.id AS key,
               cm.code || ' ' || d.category || ' collateral' AS account,
               CASE WHEN source IN ('call', 'reversal') THEN 'margin calls'
                    ELSE coalesce(t.code, 'bank') END AS other,
               (floor(sum(amount) OVER pool * 100)
                - floor((sum(amount) OVER pool - amount) * 100)) / 100 AS usd
        FROM accounts_collateraldeposit d
        JOIN members_member cm ON cm.id = d.clearing_member_id
        LEFT JOIN accounts_ledgeraccount t ON t.id = d.through_id
        WHERE asset = 'USD' WINDOW pool AS (PARTITION BY cm.id, d.category ORDER BY d.id)
    ), compared (key, account, stored, due) AS (
        SELECT key, account, 0, usd FROM moved
        UNION ALL SELECT key, other, 0, -usd FROM moved
        UNION ALL
        SELECT e.key, l.code, p.amount_usd, 0 FROM accounts_posting p
        JOIN accounts_journalentry e ON e.id = p.entry_id
        JOIN accounts_ledgeraccount l ON l.id = p.account_id
        WHERE e.key ~ '^collateral [0-9]+$' OR l.purpose = 'collateral'
    )
    SELECT format('ledger of %%s: %%s is %%s USD, but the movements of collateral give %%s',
                  account, key, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY key, account HAVING sum(stored) <> sum(due)
"""
_TAKEN_OFF = """
    SELECT format('movement of collateral %%s is not the opposite of %%s, which it undoes',
                  u.id, d.id)
    FROM accounts_collateraldeposit u JOIN accounts_collateraldeposit d ON d.id = u.undoes_id
    WHERE (u.clearing_member_id, u.category, u.asset, u.amount)
       <> (d.clearing_member_id, d.category, d.asset, -d.amount)
"""
OF_THE_BOOK = (_ENTRIES, _TAKEN_OFF)

# A file's row waits for its own day, and so does whatever takes it off.
_COUNTED = """(
    SELECT d.* FROM accounts_collateraldeposit d
    LEFT JOIN accounts_collateraldeposit u ON u.id = d.undoes_id
    WHERE d.day <= %(day)s OR d.source <> 'file'
      AND NOT coalesce(u.source = 'file' AND u.day > %(day)s, false))"""
_CLOSING = f"""
    SELECT format('%%s %%s closed with %%s of %%s, but its movements give %%s', cm.code, category,
                  trim_scale(sum(stored)), asset, trim_scale(sum(due)))
    FROM (SELECT clearing_member_id, category, asset, amount AS stored, 0 AS due
          FROM collateral_closingholding JOIN settlement_statementbasis USING (day)
          WHERE day = %(day)s
          UNION ALL
          SELECT clearing_member_id, category, asset, 0, amount FROM {_COUNTED} d
          WHERE id <= (SELECT last_deposit_id FROM settlement_statementbasis WHERE day = %(day)s)
          ) parts
    JOIN members_member cm ON cm.id = clearing_member_id
    GROUP BY cm.code, category, asset HAVING sum(stored) <> sum(due)
"""
# Nothing says which rows such a day's run saw, but they were the first so many.
_CLOSING_WITH_NO_BASIS = f"""
    SELECT format('%%s %%s closed with %%s of %%s, which its movements never came to',
                  cm.code, category, trim_scale(amount), asset)
    FROM (SELECT clearing_member_id, category, asset, amount FROM collateral_closingholding
          WHERE day = %(day)s
          EXCEPT
          SELECT clearing_member_id, category, asset,
                 sum(amount) OVER (PARTITION BY clearing_member_id, category, asset ORDER BY id)
          FROM {_COUNTED} d) odd
    JOIN members_member cm ON cm.id = clearing_member_id
    WHERE NOT EXISTS (SELECT FROM settlement_statementbasis WHERE day = %(day)s)
"""
OF_A_SETTLED_DAY = (_CLOSING, _CLOSING_WITH_NO_BASIS)
