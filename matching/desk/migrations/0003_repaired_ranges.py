import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0004_settled_days"),
        ("desk", "0002_ranges_and_directions"),
    ]

    operations = [
        migrations.CreateModel(
            name="RepairedRange",
            fields=[
                (
                    "id",
                    models.AutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("traded_on", models.DateField()),
                (
                    "high_ticks",
                    models.IntegerField(help_text="Empty if no trade is left.", null=True),
                ),
                ("low_ticks", models.IntegerField(null=True)),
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
                    models.UniqueConstraint(
                        fields=("instrument", "traded_on", "day"), name="one_repaired_range_a_run"
                    )
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="repairedrange",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE restrict_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="44ee5c6ac6a8bc8ef89190b22154640b65b44041",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_6b1ba",
                    table="desk_repairedrange",
                    when="BEFORE",
                ),
            ),
        ),
    ]
