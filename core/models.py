from django.contrib.postgres.indexes import GinIndex
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from core.triggers import append_only
from core.words import EntryWords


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
        indexes = [
            models.Index(name="entry_by_time", fields=["at", "id"]),
            models.Index(name="entry_by_actor", fields=["actor", "at", "id"]),
            models.Index(name="entry_by_action", fields=["action", "at", "id"]),
            GinIndex(EntryWords(), name="entry_by_words"),
        ]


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


class Upload(models.Model):
    """A file that passed its check. Its content is kept here until it is loaded."""

    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=60)
    content = models.BinaryField()
    options = models.JSONField(help_text="How to read it.")
    findings = models.JSONField(help_text="What it would do or, once loaded, what it did.")
    member_code = models.CharField(max_length=5, blank=True, help_text="Empty for staff.")
    checked_by = models.CharField(max_length=60)
    checked_at = models.DateTimeField()
    confirmed_at = models.DateTimeField(null=True)
    request_number = models.IntegerField(null=True, help_text="If it went to a second person.")
    loaded_at = models.DateTimeField(null=True)

    @property
    def changed_rows(self) -> int:
        return self.findings["counts"]["added"] + self.findings["counts"]["changed"]


class Load(models.Model):
    """A file that was loaded. Its rows are runs of ids in the table of its kind."""

    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    kind = models.CharField(max_length=30)
    name = models.TextField()
    digest = models.CharField(max_length=64, db_index=True, help_text="SHA-256, if it is known.")
    options = models.JSONField(help_text="How it was read.")
    correction = models.CharField(max_length=500, help_text="Why it may change settled days.")
    added = models.IntegerField()
    changed = models.IntegerField()
    unchanged = models.IntegerField()
    written = models.JSONField(help_text="The rows that it stored.")
    found = models.JSONField(help_text="The rows that it gave, and that were there already.")

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"load {self.pk} ({self.name})"

    @property
    def status(self) -> str:
        return "undone" if hasattr(self, "unload") else "loaded"


class Unload(models.Model):
    """The undoing of a load."""

    load = models.OneToOneField(Load, models.PROTECT, related_name="unload")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    reason = models.CharField(max_length=500)
    undone = models.JSONField(help_text="The rows that it took out, as a load keeps them.")

    class Meta:
        triggers = [append_only()]
