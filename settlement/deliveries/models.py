from django.db import models

from accounts.models import Category
from contracts.models import Instrument
from contracts.models.revision import Revision
from core.triggers import append_only
from margin.collateral.models import Due
from margin.models import DeliveryDone
from members.models import Member


class Collection(Revision):
    """Whether the house collects and pays an instrument's invoices. The newest counts."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    is_on = models.BooleanField()

    class Meta:
        triggers = [append_only()]


class Invoice(Revision):
    """What a pool is charged (negative) or credited for deliveries, or a later change to that."""

    day = models.DateField(help_text="The business day that was open.")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    takes = models.BooleanField(help_text="A pool's takers never net with its deliverers.")
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)
    paid_directly = models.ForeignKey(
        DeliveryDone,
        models.PROTECT,
        null=True,
        related_name="invoices",
        help_text="The delivery whose money went between the members, and not through the house.",
    )
    due = models.OneToOneField(Due, models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = [append_only()]
