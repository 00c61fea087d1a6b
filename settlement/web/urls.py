from django.urls import path

import core.web.converters  # noqa: F401
from core.web.menu import Place, Section
from settlement.web import audits, obligations, positions, prices, run, run_figures, statements

_STATEMENT = "statements/<slug:member>/<day:day>/"

urlpatterns = [
    path("run/", run.RunPage.as_view(menu=Place(Section.SETTLEMENT, 10)), name="run"),
    path("run/start/", run.StartRunPage.as_view(), name="start-run"),
    path("run/close/", run.CloseEarlyPage.as_view(), name="close-early"),
    path("run/review/", run.ReviewRunPage.as_view(), name="review-run"),
    path("run/figures/", run_figures.EnterFiguresPage.as_view(), name="run-figures"),
    path("run/confirm/", run_figures.ConfirmFiguresPage.as_view(), name="confirm-run"),
    path("runs/", run.PastRunsPage.as_view(menu=Place(Section.SETTLEMENT, 20)), name="past-runs"),
    path("runs/<day:day>/", run.PastRunPage.as_view(), name="past-run"),
    path(
        "audits/", audits.AuditsPage.as_view(menu=Place(Section.SETTLEMENT, 25)), name="book-audits"
    ),
    path("audits/<int:pk>/", audits.AuditPage.as_view(), name="book-audit"),
    path("prices/", prices.PricesPage.as_view(menu=Place(Section.SETTLEMENT, 30)), name="prices"),
    path("prices/<day:day>/<instrument:name>/", prices.PricePage.as_view(), name="price"),
    path("positions/", positions.PositionsPage.as_view(), name="positions"),
    path(
        "positions/<day:day>/<int:account>/<int:instrument>/",
        positions.VariationPage.as_view(),
        name="variation",
    ),
    path(
        "obligations/",
        obligations.ObligationsPage.as_view(menu=Place(Section.SETTLEMENT, 40)),
        name="obligations",
    ),
    path(
        "statements/",
        statements.StatementsPage.as_view(menu=Place(Section.SETTLEMENT, 50)),
        name="statements",
    ),
    path(
        "statements/own/",
        statements.OwnStatementsPage.as_view(
            menu=Place(Section.SETTLEMENT, 51, family="/statements/")
        ),
        name="own-statements",
    ),
    path(_STATEMENT, statements.StatementPage.as_view(), name="statement"),
    path(
        f"{_STATEMENT}<slug:extension>/", statements.StatementFile.as_view(), name="statement-file"
    ),
]
