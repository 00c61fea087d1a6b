from django.db import migrations

# What was outstanding when each earlier day settled, by the book days of its payments.
KEEP_DUES = """
    INSERT INTO settlement_statementdue (day, due_id, outstanding_usd, due_at, is_later)
    SELECT b.date, d.id, amount_usd - paid, coalesce(first_due_at, due_at),
           kind = 'intraday_call' AND (due_at AT TIME ZONE 'Asia/Dubai')::date > b.value_date
                                  AND due_at > settled_at + interval '1 hour'
    FROM (SELECT d.*, CASE WHEN paid_usd = amount_usd THEN last_paid_on END AS met_on,
                 paid_on, parts
          FROM collateral_due d
          LEFT JOIN (SELECT due_id, max(book_day) AS last_paid_on, array_agg(book_day) AS paid_on,
                            array_agg(amount_usd) AS parts
                     FROM (SELECT p.*, coalesce(e.booked_on, x.book_day) AS book_day
                           FROM collateral_payment p
                           JOIN accounts_journalentry e ON e.key = CASE
                               WHEN reverses_id IS NULL THEN 'payment ' ELSE 'reversal ' END || p.id
                           LEFT JOIN accounts_earlierentry x ON x.entry_id = e.id) dated
                     GROUP BY due_id) p ON p.due_id = d.id) d
    JOIN contracts_businessday b ON b.date >= d.day AND b.date < coalesce(met_on, 'infinity'),
    LATERAL (SELECT coalesce(sum(usd), 0) FROM unnest(paid_on, parts) part (day, usd)
             WHERE part.day <= b.date) by_then (paid)
    WHERE settled_at IS NOT NULL AND paid < amount_usd
      AND (cancelled_at IS NULL OR cancelled_at > settled_at)
    ORDER BY b.date, d.id
"""


class Migration(migrations.Migration):
    dependencies = [("settlement", "0004_statement_bases")]

    operations = [migrations.RunSQL([KEEP_DUES], migrations.RunSQL.noop)]
