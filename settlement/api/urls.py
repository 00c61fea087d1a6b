from django.urls import path

import core.web.converters  # noqa: F401
from settlement.api import audits, days, positions, prices, reports, review, run, statements

_PRICE = "prices/<day:day>/<instrument:name>/"
_POSITION = "positions/<day:day>/<int:account_id>/<instrument:name>/"
_STATEMENT = "statements/<slug:member>/<day:day>/"

urlpatterns = [
    path("run/", run.Run.as_view(), name="run"),
    path("run/start/", run.StartRun.as_view(), name="start-run"),
    path("run/close/", run.CloseEarly.as_view(), name="close-early"),
    path("run/review/", review.RunReview.as_view(), name="run-review"),
    path("run/figures/", run.EnterFigures.as_view(), name="run-figures"),
    path("run/confirm/", run.ConfirmFigures.as_view(), name="confirm-run"),
    path("run/<day:day>/summary/", review.RunSummary.as_view(), name="run-summary"),
    path("audits/", audits.Audits.as_view(), name="book-audits"),
    path("audits/<int:pk>/", audits.OneAudit.as_view(), name="book-audit"),
    path("days/", days.BusinessDays.as_view(), name="days"),
    path("run/<day:day>/", run.RunEvents.as_view(), name="run-events"),
    path("prices/<day:day>/", prices.Prices.as_view(), name="prices"),
    path(_PRICE, prices.OnePrice.as_view(), name="price"),
    path(f"{_PRICE}trades/", prices.PricingTrades.as_view(), name="pricing-trades"),
    path(_POSITION, positions.PositionWorkings.as_view(), name="workings"),
    path(f"{_POSITION}movements/", positions.PositionMovements.as_view(), name="moved-lots"),
    path("obligations/", statements.Obligations.as_view(), name="obligations"),
    path("statements/", statements.Statements.as_view(), name="statements"),
    path(_STATEMENT, statements.OneStatement.as_view(), name="statement"),
    path(
        f"{_STATEMENT}positions/",
        statements.StatementPositions.as_view(),
        name="statement-positions",
    ),
    path(f"{_STATEMENT}trades/", statements.StatementTrades.as_view(), name="statement-trades"),
    path(f"{_STATEMENT}average-prices/", statements.StatementAverages.as_view()),
    path(f"{_STATEMENT}exercises/", statements.StatementExercises.as_view()),
    path(
        f"{_STATEMENT}file/<slug:extension>/",
        statements.StatementFile.as_view(),
        name="statement-file",
    ),
    path(
        "reports/<slug:name>/<day:day>/<slug:extension>/", reports.Report.as_view(), name="report"
    ),
]
