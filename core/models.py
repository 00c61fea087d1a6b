from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from core.triggers import append_only


class AuditEntry(models.Model):
    """Who changed what, and when. It commits with the change that it describes."""

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    action = models.CharField(max_length=60)
    subject = models.TextField()
    subject_key = models.CharField(
        max_length=80, default="", db_index=True, help_text="Its table and id, if it has them."
    )
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        triggers = [append_only()]


class Attempt(models.Model):
    """A write that came with a key, and its answer, so that a retry gets the same one."""

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.CharField(max_length=60)
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    answer = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_attempt_a_key", fields=["actor", "key"])]
