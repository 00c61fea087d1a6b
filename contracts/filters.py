from django.db.models import Q, QuerySet
from django_filters import ChoiceFilter, FilterSet

from contracts.models import Product
from contracts.reference import today
from core.day_filters import Since, Until
from core.web.filters import Choice, Search

_SHAPES = {
    "outright": Q(near=None, underlying=None),
    "spread": Q(near__isnull=False),
    "option": Q(underlying__isnull=False),
}


class ProductFilters(FilterSet):
    search = Search("Symbol or name", "symbol", "name")
    asset_class = Choice("Class", "asset_class", Product.AssetClass.choices)


class InstrumentFilters(FilterSet):
    search = Search("Instrument", "name")
    product = Search("Product", "product__symbol", lookup="iexact")
    shape = Choice("Type", "near", [(name, name.capitalize()) for name in _SHAPES], method="_of")
    include = ChoiceFilter(
        "last_trading_day",
        label="Show",
        choices=[("expired", "Expired too")],
        empty_label="Not expired",
        method=lambda instruments, name, value: instruments,
    )

    def _of(self, instruments: QuerySet, name: str, shape: str) -> QuerySet:
        return instruments.filter(_SHAPES[shape])

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        if not self.form.cleaned_data.get("include"):
            queryset = queryset.filter(last_trading_day__gte=today())
        return super().filter_queryset(queryset)


class SpotFilters(FilterSet):
    currency = Search("Currency", "currency", lookup="iexact")
    since = Since("as_of")
    until = Until("as_of")


class RbiFilters(SpotFilters):
    since = Since("day")
    until = Until("day")


class BasePriceFilters(FilterSet):
    instrument = Search("Instrument", "instrument__name")


class EnteredPriceFilters(BasePriceFilters):
    since = Since("day")
    until = Until("day")
