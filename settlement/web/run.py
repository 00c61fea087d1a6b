"""The nightly run: watching it, starting it, and the runs of earlier days."""

from datetime import date, time, timedelta
from http import HTTPStatus
from typing import Any

from django import forms
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy

from contracts.days import current_day
from contracts.models import BusinessDay, EnteredPrice, RbiRate, SpotRate, UnpublishedRbiDay
from core import clock
from core.audit_log import Stamp
from core.money import trimmed
from core.permissions import Permission
from core.refusals import Refusal
from core.web.figures import moment
from core.web.forms import DayField, FormPage
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Number, Table, Text
from members.web.days import settled_days_visible_to
from settlement import controlled
from settlement.audit.reading import audit_of
from settlement.models import RunEvent
from settlement.review.cash import METHOD
from settlement.review.keeping import kept_review, review_day
from settlement.review.summary import Summary, summary_of
from settlement.starting import start_run
from settlement.web.run_state import RunState, steps_of

_INPUTS_SHOWN = 12


def _latest_inputs(day: date) -> list[tuple[Any, str, Any, str]]:
    """The row, what it is of, its figure and its note, for what was last entered for the day."""
    midnight = clock.dubai_moment(day, time.min)
    spots = SpotRate.objects.standing().filter(
        as_of__gte=midnight, as_of__lt=midnight + timedelta(days=1)
    )
    prices = EnteredPrice.objects.standing().filter(day=day).select_related("instrument__product")

    def latest(rows: QuerySet) -> QuerySet:
        return rows.order_by("-id")[:_INPUTS_SHOWN]

    inputs: list[tuple[Any, str, Any, str]] = []
    for row in latest(prices):
        price = row.instrument.product.price(row.price_ticks)
        inputs.append((row, row.instrument.name, price, row.reason))
    for row in latest(spots):
        note = f"As of {moment(row.as_of)}"
        inputs.append((row, f"{row.currency} spot", trimmed(row.usd_rate), note))
    for row in latest(RbiRate.objects.standing().filter(day=day)):
        inputs.append((row, f"RBI {row.currency}", trimmed(row.inr_rate), ""))
    for row in latest(UnpublishedRbiDay.objects.filter(day=day)):
        inputs.append((row, "No RBI rate published", None, row.reason))
    # Each kind's newest came first, and replaces any other of the same thing and moment.
    seen = set()
    for index, (row, subject, value, note) in enumerate(inputs):
        if (key := (subject, getattr(row, "as_of", None))) in seen:
            inputs[index] = row, subject, value, f"Replaced. {note}"
        seen.add(key)
    return sorted(inputs, key=lambda entry: entry[0].entered_at, reverse=True)[:_INPUTS_SHOWN]


def _summary_of(day: BusinessDay | None) -> Summary | None:
    return summary_of(day.date) if day and not day.is_opening else None


class RunPage(Page):
    permission = Permission.VIEW_HOUSE
    title = "Nightly run"
    template_name = "settlement/run.html"
    is_polled = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        run = RunState(clock.now())
        # Read before all that the page shows, so that any later change is fetched.
        version = run.version
        if "HX-Request" in request.headers and request.GET.get("seen") == version:
            return HttpResponse(status=HTTPStatus.NO_CONTENT)
        events = list(RunEvent.objects.filter(day=run.day)) if run.day else []
        last_settled = settled_days_visible_to(self.user).first()
        context = self.get_context_data(
            run=run,
            events=events,
            steps=run.steps(events),
            inputs=_latest_inputs(run.day) if run.day else [],
            last_settled=last_settled,
            summary=_summary_of(last_settled),
            audit=audit_of(last_settled.date) if last_settled else None,
            usual_method=METHOD,
        )
        return self.render_to_response(context)


class StartForm(forms.Form):
    # The day that the user was looking at, so that a second click cannot settle the next one.
    day = DayField(widget=forms.HiddenInput)


class CloseEarlyForm(StartForm):
    reason = forms.CharField(max_length=500, help_text="Kept in the audit log, under your user ID.")


class RunFormPage(FormPage):
    permission = Permission.RUN_SETTLEMENT
    success_url = reverse_lazy("run")

    def get_initial(self) -> dict[str, Any]:
        return {"day": current_day()}

    def get_title(self) -> str:
        return self.title.format(day=current_day() or "the day")


class StartRunPage(RunFormPage):
    title = "Settle {day}"
    lead = "A settled day never changes."
    form_class = StartForm
    submit_label = "Start the run"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        day = values["day"]
        if not start_run(day=day, stamp=stamp):
            return f"{day} is settled already."
        return f"The run for {day} is queued. This page follows it."


class ReviewRunPage(RunFormPage):
    permission = Permission.ENTER_PRICES
    title = "Review {day}"
    lead = "It makes the run and rolls it back. Other changes to the book wait meanwhile."
    form_class = StartForm
    submit_label = "Review the run"

    def get_success_url(self) -> str:
        return f"{reverse('run')}#review"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        review = review_day(day=values["day"], actor=stamp.actor, clock=clock.now)
        if kept_review(review.day) is None:
            message = "Redis does not answer, so the review cannot be shown. Use `settle --preview`"
            raise Refusal("queue_unreachable", message)
        return f"{review.day} is reviewed, and nothing was posted."


class CloseEarlyPage(RunFormPage):
    title = "Close {day} early"
    lead = "No later trade is taken for the day, and it cannot be opened again."
    form_class = CloseEarlyForm
    submit_label = "Close the day now"
    controlled = controlled.CLOSE_EARLY

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(**values)
        return f"{values['day']} is closed."


class RunTable(Table):
    date = Text("Day", sort="date", link=lambda day: reverse("past-run", args=[day.date]))
    closed_at = Moment("Closed", css_class="optional")
    settled_at = Moment("Settled")
    started_by = Text("Started by", lambda day: "opening file" if day.is_opening else day.actor)
    attempts = Number("Attempts", lambda day: day.attempts or 0)
    value_date = Text("Value date")


class PastRunsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Earlier runs"
    lead = "Every settled day. Times are Dubai's."
    table_class = RunTable
    ordering = ("-date",)
    empty_text = "No day has been settled yet."

    def get_queryset(self) -> QuerySet[BusinessDay]:
        starts = RunEvent.objects.filter(day=OuterRef("date"), step=RunEvent.Step.CLOSE)
        return settled_days_visible_to(self.user).annotate(
            actor=Subquery(starts.order_by("-id").values("actor")[:1]),
            attempts=Subquery(starts.order_by().values("day").annotate(n=Count("*")).values("n")),
        )


class PastRunPage(Page):
    permission = Permission.VIEW_HOUSE
    template_name = "settlement/past_run.html"

    def get_title(self) -> str:
        return f"Run of {self.kwargs['day']}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        day = get_object_or_404(settled_days_visible_to(self.user), date=kwargs["day"])
        events = list(RunEvent.objects.filter(day=day.date))
        return super().get_context_data(
            day=day,
            events=events,
            steps=steps_of(events, is_running=False),
            inputs=_latest_inputs(day.date),
            summary=_summary_of(day),
            audit=audit_of(day.date),
        )
