"""A run's obligations and entries against its positions, and the ledger against itself."""

from accounts.categories import accounts_on
from contracts.terms import FEES
from members.clearers import clearer_id_sql, members_on

# What each ledger account is due from the position rows, which the check above has verified.
_CASH_DUE = f"""
    WITH member AS (
        SELECT cm.code || ' ' || a.category AS account,
               sum(cents * (NOT is_option)::int) / 100 AS variation,
               sum(cents * is_option::int) / 100 AS premium,
               {", ".join(f"sum({fee}_fee_cents) / 100 AS {fee}" for fee in FEES)}
        FROM (SELECT account_id, sum(variation_usd_cents) AS cents,
                     instrument_id IN (SELECT id FROM contracts_instrument
                                       WHERE underlying_id IS NOT NULL) AS is_option,
                     {", ".join(f"sum({fee}_fee_cents) AS {fee}_fee_cents" for fee in FEES)}
              FROM clearing_position WHERE day = %(day)s GROUP BY account_id, is_option) p
        JOIN {accounts_on()} a ON a.id = p.account_id
        JOIN {members_on()} m ON m.id = a.member_id
        JOIN members_member cm ON cm.id = m.cleared_by_id
        GROUP BY 1
    ), adjusted AS (
        SELECT cm.code || ' ' || category AS account, kind, amount_usd,
               {", ".join(f"{fee}_fee_cents * 0.01 AS {fee}" for fee in FEES)}
        FROM corrections_adjustment j
        JOIN members_member m ON m.id = member_id
        JOIN members_member cm ON cm.id = {clearer_id_sql("j.day", "m")} WHERE posted_on = %(day)s
    ), due (account, kind, amount) AS (
        SELECT account, 'variation', variation FROM member
        UNION ALL SELECT account, 'premium', premium FROM member
        UNION ALL SELECT account, 'fees', -({" + ".join(FEES)}) FROM member
        UNION ALL SELECT account, 'adjustments', amount_usd FROM adjusted
    ), house (account, kind, amount) AS (
        SELECT 'rounding', 'variation', -sum(variation) FROM member
        UNION ALL SELECT 'rounding', 'premium', -sum(premium) FROM member
        {"".join(f"UNION ALL SELECT '{fee} fees', 'fees', sum({fee}) FROM member " for fee in FEES)}
        UNION ALL SELECT CASE kind WHEN 'bust_fee' THEN 'bust fees'
                                   WHEN 'manual' THEN 'manual adjustments' ELSE 'rounding' END,
                         'adjustments', -amount_usd FROM adjusted WHERE kind <> 'fee_correction'
        {"".join(f"UNION ALL SELECT '{f} fees', 'adjustments', {f} FROM adjusted " for f in FEES)}
    ), obligation AS (
        SELECT cm.code || ' ' || category AS account, o.* FROM settlement_obligation o
        JOIN members_member cm ON cm.id = o.clearing_member_id WHERE day = %(day)s
    ), compared (place, account, kind, stored, due) AS (
        SELECT 'ledger', account, kind, 0, amount FROM (TABLE due UNION ALL TABLE house) d
        UNION ALL
        SELECT 'ledger', l.code, e.kind, p.amount_usd, 0 FROM accounts_posting p
        JOIN accounts_journalentry e ON e.id = p.entry_id
        JOIN accounts_ledgeraccount l ON l.id = p.account_id WHERE e.day = %(day)s
        UNION ALL SELECT 'obligation', account, kind, 0, amount FROM due
        UNION ALL SELECT 'obligation', account, 'variation', variation_usd, 0 FROM obligation
        UNION ALL SELECT 'obligation', account, 'premium', premium_usd, 0 FROM obligation
        UNION ALL SELECT 'obligation', account, 'fees', -fees_usd, 0 FROM obligation
        UNION ALL SELECT 'obligation', account, 'adjustments', adjustments_usd, 0 FROM obligation
    )
    SELECT format('%%s of %%s: %%s is %%s USD, but positions and adjustments give %%s',
                  place, account, kind, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY place, account, kind HAVING sum(stored) <> sum(due)
"""
OF_A_SETTLED_DAY = (_CASH_DUE,)

_ENTRIES_BALANCE = """
    SELECT format('ledger entry %%s sums to %%s USD, and not to zero', key, sum(amount_usd))
    FROM accounts_posting JOIN accounts_journalentry e ON e.id = entry_id
    GROUP BY key HAVING sum(amount_usd) <> 0
"""
_PASSED_THROUGH = """
    SELECT format('ledger of %%s: %%s USD is left in it, but money only passes through',
                  code, sum(amount_usd))
    FROM accounts_posting JOIN accounts_ledgeraccount l ON l.id = account_id
    WHERE code IN ('margin calls', 'transfers') GROUP BY code HAVING sum(amount_usd) <> 0
"""
OF_THE_BOOK = (_ENTRIES_BALANCE, _PASSED_THROUGH)
