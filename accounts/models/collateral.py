from django.db import models

from accounts.models.accounts import Category
from core.triggers import append_only
from members.models import Member


class Asset(models.TextChoices):
    USD = "USD", "USD cash"
    AED = "AED", "AED cash"
    EUR = "EUR", "EUR cash"
    GBP = "GBP", "GBP cash"
    JPY = "JPY", "JPY cash"
    DEPOSIT = "deposit", "Fixed deposit, in USD"
    GUARANTEE = "guarantee", "Bank guarantee, in USD"
    GOLD = "gold", "Gold, in troy ounces"
    SILVER = "silver", "Silver, in troy ounces"


class CollateralDeposit(models.Model):
    day = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset)
    amount = models.DecimalField(max_digits=20, decimal_places=4)

    class Meta:
        triggers = [append_only()]
