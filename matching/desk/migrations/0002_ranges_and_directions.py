import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

# The trades that formed a price on each day that is settled already.
EARLIER_DAYS = """
    INSERT INTO desk_dayrange (day, instrument_id, high_ticks, low_ticks)
    SELECT day, instrument_id, max(price_ticks), min(price_ticks) FROM clearing_trade t
    WHERE kind = 1
      AND day IN (SELECT date FROM contracts_businessday WHERE settled_at IS NOT NULL)
      AND (t.id <@ (
          SELECT range_agg(int8range(first_id, last_id, '[]')) FROM (
              SELECT first_id, last_id FROM clearing_unloadedtrades WHERE NOT is_late
              UNION ALL SELECT first_id, last_id FROM clearing_latetrades) runs)) IS NOT TRUE
      AND t.id NOT IN (SELECT trade_id FROM clearing_errortrade)
      AND t.id NOT IN (SELECT figure_id FROM contracts_setaside WHERE kind = 'trade')
    GROUP BY 1, 2
"""


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0007_unloaded_and_late_trades"),
        ("contracts", "0004_settled_days"),
        ("desk", "0001_watch_lists_and_messages"),
        ("matching", "0002_orders_by_account"),
    ]

    operations = [
        migrations.CreateModel(
            name="Direction",
            fields=[
                (
                    "id",
                    models.AutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("reason", models.CharField(max_length=500)),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="directions",
                        to="matching.order",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="DayRange",
            fields=[
                (
                    "id",
                    models.AutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("high_ticks", models.IntegerField()),
                ("low_ticks", models.IntegerField()),
                (
                    "instrument",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.instrument",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("instrument", "day"), name="one_range_a_day")
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dayrange",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE restrict_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="1f0a26d2fb6dbc7553b836c4d360fce35b5e0029",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_656fe",
                    table="desk_dayrange",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="direction",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE restrict_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="bad4b9ca62018ced951ba997dc2df827c400b094",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_870a2",
                    table="desk_direction",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.RunSQL([EARLIER_DAYS, "SET CONSTRAINTS ALL IMMEDIATE"], migrations.RunSQL.noop),
    ]
