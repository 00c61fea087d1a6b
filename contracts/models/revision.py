from django.db import models


class Revision(models.Model):
    """A row that is corrected by adding a newer one, never by changing it."""

    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60)

    class Meta:
        abstract = True
