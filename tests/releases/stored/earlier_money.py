"""The entries that an upgrade adds for the money that a release kept outside the ledger."""

from collections import Counter

_POSTINGS = """
    SELECT coalesce(e.booked_on, e.day, x.book_day), a.code, amount_usd,
           e.day IS NOT NULL OR coalesce(x.link, e.link) <> ''
    FROM accounts_posting JOIN accounts_journalentry e ON e.id = entry_id
    JOIN accounts_ledgeraccount a ON a.id = account_id
    LEFT JOIN accounts_earlierentry x ON x.entry_id = e.id
"""
_USD_MOVED = """
    SELECT day, m.code || ' ' || category || ' collateral', amount, source
    FROM accounts_collateraldeposit JOIN members_member m ON m.id = clearing_member_id
    WHERE asset = 'USD'
"""
_OBLIGATIONS_PAID = """
    SELECT sum(CASE kind WHEN 'pay_in' THEN p.amount_usd WHEN 'pay_out' THEN -p.amount_usd END)
    FROM collateral_payment p JOIN collateral_due d ON d.id = due_id
"""
_PAID_BEFORE_IT_WAS_OWED = """
    SELECT x.id FROM accounts_earlierentry x
    JOIN collateral_due d ON x.link = '/dues/' || d.id || '/'
    WHERE d.kind <> 'intraday_call' AND x.book_day <= d.day
"""


def check_earlier_money(rows):
    postings, moved = rows(_POSTINGS), rows(_USD_MOVED)
    assert all(day and has_cause for day, _, _, has_cause in postings)
    assert rows(_PAID_BEFORE_IT_WAS_OWED) == []
    posted, lodged = Counter(), Counter()
    for day, account, usd, _ in postings:
        if account == "margin calls" or account.endswith(" collateral"):
            posted[day, account] += usd
    for day, account, usd, _ in moved:
        lodged[day, account] += usd
    assert posted == lodged != Counter()
    ((obligations,),) = rows(_OBLIGATIONS_PAID)
    bank = sum(usd for _, account, usd, _ in postings if account == "bank")
    assert -bank == obligations + sum(lodged.values())
