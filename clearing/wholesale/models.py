from django.db import models

from approvals.models import Request
from clearing.models import Trade
from contracts.models import Product
from contracts.models.revision import Revision
from core.triggers import append_only


class MinimumSizes(Revision):
    """A product's fewest lots in each kind of wholesale trade. Its newest row counts.

    A kind with no figure is not offered.
    """

    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    block = models.PositiveIntegerField(null=True)
    efp = models.PositiveIntegerField(null=True)
    efs = models.PositiveIntegerField(null=True)

    class Meta:
        triggers = [append_only()]


class Booking(models.Model):
    """The trade that an approved report became."""

    request = models.OneToOneField(Request, models.PROTECT, related_name="wholesale_booking")
    trade = models.OneToOneField(Trade, models.PROTECT, related_name="+")
    day = models.DateField(db_index=True)

    class Meta:
        triggers = [append_only()]
