"""Withdrawals were paid by hand until there were payment files, so none of them may enter one."""

from django.db import migrations

MARK_AS_PAID = """
    INSERT INTO payouts_withdrawalmark (withdrawal_id, is_paid, is_final, note, entered_at, entered_by)
    SELECT id, true, true, 'Approved before there were payment files', now(), 'upgrade'
    FROM accounts_collateraldeposit WHERE source = 'request' AND asset = 'USD' AND amount < 0
    ORDER BY id
"""


class Migration(migrations.Migration):
    dependencies = [("payouts", "0002_payment_files")]

    operations = [migrations.RunSQL(MARK_AS_PAID, migrations.RunSQL.noop)]
