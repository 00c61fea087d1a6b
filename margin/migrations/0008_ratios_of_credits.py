from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("margin", "0007_summarise_as_owner")]

    operations = [
        migrations.AddField(
            model_name="creditchange",
            name=name,
            field=models.PositiveIntegerField(db_default=1, default=1),
        )
        for name in ("first_lots", "second_lots")
    ]
