from django.db import models

from core.triggers import append_only


class SettledReference(models.Model):
    """The reference data that can change in place or be back-dated, as a day settled with it."""

    day = models.DateField(unique=True)
    last_terms_id = models.BigIntegerField(help_text="Later changes of terms do not reach the day.")
    products = models.JSONField(help_text="By id, each one's columns.")
    instruments = models.JSONField(help_text="Name, product, and first and last day of each.")
    holidays = models.JSONField(help_text="Calendar, date and whether it came late, of each.")
    is_from_upgrade = models.BooleanField(default=False, help_text="Its run did not keep it.")

    class Meta:
        triggers = [append_only()]
