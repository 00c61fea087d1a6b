"""Each product's margin rate against its price history."""

from functools import cached_property, partial
from typing import Any

from django import forms
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from contracts.models import Product
from core.audit_log import Stamp
from core.exports import WRITERS
from core.files.spec import ReadOptions
from core.permissions import Permission
from core.web.charts import Series, line_chart
from core.web.downloads import download
from core.web.forms import ExactField, FormPage
from core.web.lists import EXPORT_FORMATS, ROWS_A_PAGE
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from margin.adequacy import MAY_READ
from margin.adequacy.backtests import TARGET_PERCENT, Backtest, all_backtests, backtest
from margin.adequacy.histories import Source, uploaded_history
from margin.adequacy.history_files import DATE_ORDERS, store_history_file
from margin.uploads import MOST_MIB, on_disk
from margin.web.fields import PastDayField


class BacktestsPage(Page):
    permission = MAY_READ
    template_name = "margin/backtests.html"
    title = "Backtests"
    lead = f"Each rate should cover one lot's move, up or down, on {TARGET_PERCENT}% of days."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(tests=all_backtests(), **kwargs)


class _OfProduct(Page):
    @cached_property
    def product(self) -> Product:
        products = Product.objects.filter(underlying=None).prefetch_related("changes")
        return get_object_or_404(products, symbol=self.kwargs["symbol"])


class BreachTable(Table):
    day = Text("Day")
    contract = Text("Contract", lambda breach: breach.contract or None, css_class="optional")
    previous_price = Number("Price before")
    price = Number("Price")
    gain = Number("Move on a lot")
    rate = Number("Rate")
    excess = Number("Beyond it")
    side = Text("Loser", lambda breach: breach.side.capitalize())
    note = Text("Note", lambda breach: "May be a roll" if breach.may_be_roll else "")


class ChoicesForm(forms.Form):
    source = forms.TypedChoiceField(
        label="Prices",
        choices=[(each.value, each.capitalize()) for each in Source],
        coerce=Source,
        empty_value=None,
        required=False,
    )
    first_day = PastDayField(label="From", required=False)
    last_day = PastDayField(label="To", required=False)
    rate = ExactField(label="Try another rate", required=False, min_value=0, decimal_places=6)


class BacktestPage(_OfProduct):
    permission = MAY_READ
    template_name = "margin/backtest.html"

    def get_title(self) -> str:
        return f"Backtest of {self.product}"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        history = uploaded_history(self.product)
        usual = Source.UPLOADED if history else Source.SETTLED
        form = ChoicesForm({"source": usual} | request.GET.dict())
        context = self.get_context_data(form=form, history=history, target=TARGET_PERCENT)
        if not form.is_valid():
            return self.render_to_response(context, status=400)
        test = backtest(self.product, **form.cleaned_data)
        if (extension := request.GET.get("export", "")) in EXPORT_FORMATS:
            write = partial(WRITERS[extension], BreachTable.sheet("Breaches", test.breaches))
            return download(f"breaches-{self.product}", extension, write)
        table = BreachTable(test.breaches[:ROWS_A_PAGE])
        return self.render_to_response(
            context | {"test": test, "table": table, "chart": _chart(test)}
        )


def _chart(test: Backtest) -> str:
    return line_chart(
        f"One day's gain on a long lot, {test.product.currency}",
        [
            Series("Move", [(move.day, move.gain) for move in test.moves]),
            Series("Rate", [(m.day, m.rate) for m in test.moves], "warning", is_step=True),
            Series("", [(m.day, -m.rate) for m in test.moves], "warning", is_step=True),
            Series("Breach", [(b.day, b.gain) for b in test.breaches], "bad", is_dots=True),
        ],
    )


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text="CSV or a spreadsheet, with a date and a price in the product's quote. "
        "A contract column keeps rolls out of the moves."
    )
    date_order = forms.ChoiceField(
        label="Dates like 03/04/2020",
        choices=[
            ("", "As the file shows"),
            *((o, o.replace("-", " ").capitalize()) for o in DATE_ORDERS),
        ],
        required=False,
    )


class UploadPage(_OfProduct, FormPage):
    permission = Permission.MANAGE_RISK
    template_name = "margin/upload.html"
    form_class = UploadForm
    lead = "It replaces the last one, and serves only backtests and historical scenarios."
    submit_label = "Upload"
    most_file_bytes = MOST_MIB * 2**20

    def get_title(self) -> str:
        return f"Upload a price history of {self.product}"

    def get_success_url(self) -> str:
        return reverse("backtest", args=[self.product.symbol])

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        options = ReadOptions(date_order=values["date_order"] or None)
        warnings: list[str] = []
        with on_disk(values["file"]) as path:
            saved = store_history_file(
                product=self.product, path=path, options=options, stamp=stamp, warnings=warnings
            )
        self.doubt(warnings)
        return f"The history has {len(saved.days):,} prices, {saved.days[0]} to {saved.days[-1]}."
