from django.db import migrations

# A call's payment left a movement that is dated by the open day, and both are stored in one order.
# Any other payment belongs to the first day that settled after it was recorded.
DATE_PAYMENTS = """
    WITH payment AS (
        SELECT p.*, d.kind, d.day, d.kind LIKE '%call' AS is_call,
               row_number() OVER (PARTITION BY d.kind LIKE '%call' ORDER BY p.id) AS place
        FROM collateral_payment p JOIN collateral_due d ON d.id = p.due_id
    ), of_a_call AS (
        SELECT day, row_number() OVER (ORDER BY id) AS place
        FROM accounts_collateraldeposit WHERE source IN ('call', 'reversal')
    )
    INSERT INTO accounts_earlierentry (entry_id, book_day, cause, link)
    SELECT e.id,
           coalesce(m.day, (SELECT min(date) FROM contracts_businessday WHERE date > p.day
                            AND (settled_at IS NULL OR settled_at > p.recorded_at)), p.value_date),
           CASE p.kind WHEN 'pay_in' THEN 'Pay-in ' WHEN 'pay_out' THEN 'Pay-out '
                       WHEN 'night_call' THEN 'Night call ' ELSE 'Intraday call ' END
               || p.due_id || ', ' || p.bank_reference,
           '/dues/' || p.due_id || '/'
    FROM payment p
    JOIN accounts_journalentry e
        ON e.key = CASE WHEN p.reverses_id IS NULL THEN 'payment ' ELSE 'reversal ' END || p.id
    LEFT JOIN of_a_call m ON p.is_call AND m.place = p.place
"""
# A file could give four places. A pool's account holds its total, rounded down to the cent.
LIST_MOVEMENTS = """
    CREATE TEMPORARY TABLE earlier_movement AS
    SELECT * FROM (
        SELECT d.*, cm.code || ' ' || category || ' collateral' AS account,
               CASE WHEN source IN ('call', 'reversal') THEN 'margin calls' ELSE 'bank'
                   END AS other,
               (floor(sum(amount) OVER pool * 100)
                - floor((sum(amount) OVER pool - amount) * 100)) / 100 AS usd
        FROM accounts_collateraldeposit d JOIN members_member cm ON cm.id = clearing_member_id
        WHERE asset = 'USD'
        WINDOW pool AS (PARTITION BY clearing_member_id, category ORDER BY d.id)
    ) each WHERE usd <> 0
"""
OPEN_ACCOUNTS = """
    INSERT INTO accounts_ledgeraccount (code, clearing_member_id, category, purpose)
    SELECT account, clearing_member_id, category, 'collateral' FROM earlier_movement
    UNION SELECT other, NULL, '', '' FROM earlier_movement
    ORDER BY 1 ON CONFLICT (code) DO NOTHING
"""
ADD_ENTRIES = """
    INSERT INTO accounts_journalentry (key, kind, value_date, booked_on, cause, link)
    SELECT 'collateral ' || id,
           CASE WHEN source IN ('reversal', 'undone') THEN 'reversal'
                WHEN amount > 0 THEN 'deposit' ELSE 'withdrawal' END,
           day, day,
           concat_ws(', ', CASE source WHEN 'file' THEN 'Loaded from a file'
                                       WHEN 'request' THEN 'Approved request'
                                       WHEN 'call' THEN 'Payment of a margin call'
                                       WHEN 'reversal' THEN 'Reversal of a payment'
                                       ELSE 'Taken off, as it never came' END,
                     nullif(reference, '')),
           coalesce('/requests/' || request_id || '/', '/collateral/movements/?movement=' || id)
    FROM earlier_movement ORDER BY id
"""
ADD_POSTINGS = """
    INSERT INTO accounts_posting (entry_id, account_id, amount_usd)
    SELECT e.id, a.id, leg.usd FROM earlier_movement m
    JOIN accounts_journalentry e ON e.key = 'collateral ' || m.id
    CROSS JOIN LATERAL (VALUES (m.account, m.usd), (m.other, -m.usd)) leg (code, usd)
    JOIN accounts_ledgeraccount a ON a.code = leg.code ORDER BY e.id, a.id
"""
STEPS = [DATE_PAYMENTS, LIST_MOVEMENTS, OPEN_ACCOUNTS, ADD_ENTRIES, ADD_POSTINGS]


class Migration(migrations.Migration):
    dependencies = [("accounts", "0007_whole_books"), ("collateral", "0006_whole_books")]

    operations = [migrations.RunSQL([*STEPS, "DROP TABLE earlier_movement"])]
