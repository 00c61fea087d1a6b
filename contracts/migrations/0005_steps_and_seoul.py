from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("contracts", "0004_settled_days")]

    operations = [
        migrations.AddField(
            model_name="product",
            name="step",
            field=models.IntegerField(
                db_default=1,
                default=1,
                help_text=(
                    "Trades and daily prices move by so many ticks. A final price may lie between."
                ),
            ),
        ),
        migrations.AlterField(
            model_name="product",
            name="asset_class",
            field=models.CharField(
                choices=[
                    ("currency", "Currency"),
                    ("metal", "Metal"),
                    ("energy", "Energy"),
                    ("other", "Other"),
                    ("equity", "Equity"),
                ],
                max_length=8,
            ),
        ),
        migrations.AlterField(
            model_name="holiday",
            name="calendar",
            field=models.CharField(
                choices=[
                    ("exchange", "Exchange"),
                    ("dubai", "Dubai"),
                    ("mumbai", "Mumbai"),
                    ("us", "US"),
                    ("seoul", "Seoul"),
                ],
                max_length=8,
            ),
        ),
    ]
