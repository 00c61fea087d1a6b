"""A product's fields, named as the columns of `load products` are."""

from typing import Any

from django import forms

from contracts.models import Product
from contracts.option_products import (
    LONGEST_SYMBOL,
    NOT_GIVEN_FOR_OPTIONS,
    ONLY_FOR_OPTIONS,
    USUAL_STRIKES_EACH_SIDE,
)
from contracts.terms import Delivery, PriceProcedure, Terms
from core.web.forms import CodeField, DayField, ExactField

_LARGEST_COUNT = 10**9


class TermsForm(forms.Form):
    months = forms.CharField(
        label="Months listed",
        max_length=200,
        help_text="Like: 12 serial; Mar Jul Dec; or 3 serial, 4 quarterly.",
    )
    last_trading_day = forms.CharField(
        max_length=200,
        help_text="A rule, like: third Friday, or third-last business day of the month before.",
    )
    final_price = forms.CharField(
        max_length=200,
        initial=Terms.final_price,
        help_text="entered, RBI USD, 10000 / RBI USD, that of DWTI, or DWTI final x RBI USD.",
    )
    delivery = forms.ChoiceField(choices=[(value, value) for value in Delivery])
    settlement_method = forms.ChoiceField(
        label="Daily price method", choices=[(value, value) for value in PriceProcedure]
    )
    initial_margin = ExactField(help_text="For one lot, in the trading currency.")
    dynamic_band = ExactField(initial=0, help_text="In quote units. Zero means no band.")
    static_band = ExactField(initial=0, help_text="In quote units. Zero means no band.")
    static_band_percent = ExactField(
        label="Static band, %",
        required=False,
        help_text="Of the reference price. With both static bands, the narrower holds.",
    )
    max_lots = forms.IntegerField(
        label="Largest order", max_value=_LARGEST_COUNT, help_text="Lots."
    )
    max_lots_bank = forms.IntegerField(
        label="Largest order of a bank", max_value=_LARGEST_COUNT, help_text="Lots."
    )
    flat_spread_band = ExactField(
        required=False, help_text="Around zero, where a spread buys the far month. Zero is no band."
    )
    max_spread_lots = forms.IntegerField(
        label="Largest spread order",
        required=False,
        max_value=_LARGEST_COUNT,
        help_text="Lots, for a bank too. Zero leaves the two limits above.",
    )
    trade_fee = ExactField(help_text="USD a lot.")
    clearing_fee = ExactField(help_text="USD a lot.")
    sca_fee = ExactField(label="SCA fee", help_text="USD a lot.")
    strikes = forms.CharField(
        max_length=200,
        help_text="Like: every 5. For a future that is quoted upside down: 10000 / every 0.25.",
    )
    strikes_each_side = forms.IntegerField(
        label="Strikes each side", help_text="So many are listed above and below the future."
    )

    def keep_terms_of(self, *, option: bool) -> None:
        for name in self.fields.keys() - terms_that_apply(option=option):
            if name in TERM_LABELS:
                del self.fields[name]


TERM_LABELS = {field.name: field.label for field in TermsForm()}


def terms_that_apply(*, option: bool) -> dict[str, str]:
    """Their labels, by name."""
    others = NOT_GIVEN_FOR_OPTIONS if option else ONLY_FOR_OPTIONS
    return {name: str(label) for name, label in TERM_LABELS.items() if name not in others}


class IdentityForm(forms.Form):
    symbol = CodeField(max_length=12, help_text="Up to 12 letters and digits.")
    name = forms.CharField(max_length=200)
    asset_class = forms.ChoiceField(label="Class", choices=Product.AssetClass.choices)
    currency = CodeField(label="Trading currency", max_length=3, initial="USD")
    size = forms.CharField(label="Contract size", max_length=200, help_text="Like 32 troy ounces.")
    quote = forms.CharField(label="Quoted in", max_length=200, help_text="Like USD per troy ounce.")
    tick = ExactField(help_text="The smallest step in price.")
    tick_value = ExactField(help_text="One tick on one lot, in the trading currency.")
    final_tick = ExactField(required=False, help_text="Only if a final price moves in finer steps.")
    launched_on = DayField(required=False, help_text="Leave it empty to list the product at once.")


class NewProductForm(TermsForm, IdentityForm):
    """The fields of the last base come first."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.keep_terms_of(option=False)


class NewOptionForm(TermsForm):
    symbol = CodeField(
        max_length=LONGEST_SYMBOL, help_text=f"Up to {LONGEST_SYMBOL} letters and digits."
    )
    name = forms.CharField(max_length=200)
    underlying = forms.ChoiceField(label="Future")
    launched_on = DayField(required=False, help_text="Leave it empty to list the option at once.")
    field_order = ["symbol", "name", "underlying", *ONLY_FOR_OPTIONS, "launched_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.keep_terms_of(option=True)
        futures = Product.objects.filter(underlying=None)
        choices = [(each.symbol, f"{each}: {each.name}") for each in futures]
        self.fields["underlying"].choices = [("", "Choose one"), *choices]  # type: ignore[attr-defined]
        self.fields["strikes_each_side"].initial = USUAL_STRIKES_EACH_SIDE
        for name in self.fields.keys() & TERM_LABELS.keys() - set(ONLY_FOR_OPTIONS):
            self.fields[name].required, self.fields[name].initial = False, None
            self.fields[name].widget.attrs["placeholder"] = "As the future"


class ChangeTermsForm(TermsForm):
    """An empty field changes nothing, so it cannot undo a change that is already scheduled."""

    effective_from = DayField(help_text="The first day on which the new terms apply.")
    field_order = ["effective_from"]

    def leave_empty(self, in_force: Terms) -> None:
        self.keep_terms_of(option=bool(in_force.strikes))
        for name in self.fields.keys() & TERM_LABELS.keys():
            field = self.fields[name]
            field.required, field.initial = False, None
            field.widget.attrs["placeholder"] = getattr(in_force, name)
            if isinstance(field, forms.ChoiceField):
                options = TermsForm.base_fields[name].widget.choices
                field.choices = [("", f"No change ({getattr(in_force, name)})"), *options]
