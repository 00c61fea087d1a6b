"""Corrections and adjustments as the pages and the API list them."""

from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django_filters import FilterSet

from core.day_filters import Since, Until
from core.web.filters import Choice, Search
from members.models import User
from members.web.days import days_visible_to
from settlement.corrections.models import Adjustment, PriceCorrection, Repair


def adjustments_for(user: User) -> QuerySet[Adjustment]:
    """A member's history counts from the run that posted one, however old the day it puts right."""
    recent = Q(posted_on=None) | Q(posted_on__in=days_visible_to(user).values("date"))
    visible = Adjustment.objects.visible_to(user).filter(recent).with_names()
    return visible.alias(of_repair=Concat(Value(Repair.LETTERS), Cast("repair", CharField())))


def corrections_for(user: User) -> QuerySet[PriceCorrection]:
    corrections = PriceCorrection.objects.with_names()
    if user.member_id is None or (earliest := days_visible_to(user).last()) is None:
        return corrections
    return corrections.filter(made_on__gte=earliest.date)


class AdjustmentFilters(FilterSet):
    member = Search("CM or TM", "member__code", "clearer_code", lookup="iexact")
    instrument = Search("Instrument", "instrument__name")
    reference = Search("Reference", "reference", "of_repair", lookup="iexact")
    kind = Choice("Kind", "kind", Adjustment.Kind.choices)
    since = Since("posted_on")
    until = Until("posted_on")


class CorrectionFilters(FilterSet):
    instrument = Search("Instrument", "price__name")
    since = Since("made_on")
    until = Until("made_on")

    def filter_queryset(self, queryset: QuerySet[PriceCorrection]) -> QuerySet[PriceCorrection]:
        """The many series that only follow their month are listed when they are searched for."""
        is_named = self.form.cleaned_data.get("instrument")
        return super().filter_queryset(
            queryset if is_named else queryset.filter(is_incidental=False)
        )
