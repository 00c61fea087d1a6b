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
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        triggers = [append_only()]
