from django.db import models

from core.triggers import append_only


class Fingerprint(models.Model):
    """The SHA-256 of a row as it was written."""

    id = models.BigAutoField(primary_key=True)
    source = models.CharField(max_length=63, help_text="The row's table.")
    row_id = models.BigIntegerField()
    digest = models.BinaryField()

    class Meta:
        abstract = True


class WaitingFingerprint(Fingerprint):
    """Only the triggers write these. The next link takes them."""


class LinkedFingerprint(Fingerprint):
    link_number = models.BigIntegerField(db_index=True)

    class Meta:
        triggers = [append_only()]


class Link(models.Model):
    number = models.BigIntegerField(primary_key=True, help_text="From 1, with no gaps.")
    at = models.DateTimeField()
    day = models.DateField(null=True, db_index=True, help_text="The day whose run added it.")
    head = models.CharField(max_length=64)

    class Meta:
        triggers = [append_only()]
