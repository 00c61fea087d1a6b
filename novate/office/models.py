from django.db import models
from django.db.models.functions import Lower

from core.files.spec import ReadOptions

LONGEST_MAPPING_NAME = 60


class SavedMapping(models.Model):
    """How to read one kind of file in somebody's layout. An upload keeps a copy of its own."""

    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=LONGEST_MAPPING_NAME)
    options = models.JSONField(help_text="How to read it.")
    member_code = models.CharField(max_length=5, blank=True, help_text="Empty for staff.")
    saved_by = models.CharField(max_length=60)
    saved_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(Lower("name"), "kind", "member_code", name="one_mapping_a_name")
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.kind})"

    def in_words(self) -> str:
        return ReadOptions(**self.options).layout_in_words()


class HeldFile(models.Model):
    """A file that waits for its columns to be mapped."""

    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=60)
    content = models.BinaryField()
    options = models.JSONField(help_text="How to read it, so far.")
    member_code = models.CharField(max_length=5, blank=True, help_text="Empty for staff.")
    sent_by = models.CharField(max_length=60)
    sent_at = models.DateTimeField()
