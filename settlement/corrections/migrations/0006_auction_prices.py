from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0007_whole_books"),
        ("contracts", "0004_settled_days"),
        ("corrections", "0005_delivery_adjustments"),
        ("members", "0005_statuses"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="adjustment",
            name="adjustment_fits_its_kind",
        ),
        migrations.AlterField(
            model_name="adjustment",
            name="kind",
            field=models.CharField(
                choices=[
                    ("price_correction", "Price correction"),
                    ("bust_difference", "Bust difference"),
                    ("bust_fee", "Bust fee"),
                    ("rate_correction", "Rate correction"),
                    ("trade_correction", "Late or removed trades"),
                    ("fee_correction", "Late or refunded fees"),
                    ("manual", "Manual adjustment"),
                    ("delivery", "Delivery settled in cash"),
                    ("auction", "Price of an auction"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddConstraint(
            model_name="adjustment",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("account", None),
                        ("instrument", None),
                        ("kind", "bust_fee"),
                        ("ticks", None),
                    ),
                    models.Q(
                        ("instrument", None), ("kind__in", ["manual", "auction"]), ("ticks", None)
                    ),
                    models.Q(
                        ("account__isnull", False),
                        ("instrument__isnull", False),
                        models.Q(
                            models.Q(("kind", "fee_correction"), ("ticks", None)),
                            models.Q(
                                ("ticks__isnull", False),
                                models.Q(
                                    (
                                        "kind__in",
                                        ["bust_fee", "manual", "auction", "fee_correction"],
                                    ),
                                    _negated=True,
                                ),
                            ),
                            _connector="OR",
                        ),
                    ),
                    _connector="OR",
                ),
                name="adjustment_fits_its_kind",
            ),
        ),
    ]
