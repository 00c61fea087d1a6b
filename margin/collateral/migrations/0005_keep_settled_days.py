from django.db import migrations

# Days that are settled already keep the collateral that they show at the upgrade.
KEEP_HOLDINGS = """
    INSERT INTO collateral_closingholding (day, clearing_member_id, category, asset, amount)
    SELECT d.date, clearing_member_id, category, asset, sum(amount)
    FROM contracts_businessday d JOIN accounts_collateraldeposit ON day <= d.date
    WHERE settled_at IS NOT NULL GROUP BY 1, 2, 3, 4 HAVING sum(amount) <> 0
"""
KEEP_SPOTS = """
    INSERT INTO collateral_closingspot (day, currency, usd_rate, as_of)
    SELECT d.date, code, usd_rate, as_of
    FROM contracts_businessday d, unnest('{AED,EUR,GBP,JPY,XAU,XAG}'::text[]) code,
    LATERAL (SELECT usd_rate, as_of FROM contracts_spotrate
             WHERE currency = code AND as_of <= closed_at ORDER BY as_of DESC, id DESC LIMIT 1) spot
    WHERE settled_at IS NOT NULL
"""


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_collateral_movements_and_payments"),
        ("collateral", "0004_settled_days"),
        ("contracts", "0001_initial"),
    ]

    operations = [migrations.RunSQL([KEEP_HOLDINGS, KEEP_SPOTS], migrations.RunSQL.noop)]
