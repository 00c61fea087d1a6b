from django.urls import path

import core.web.converters  # noqa: F401
from core.web.menu import Place, Section
from margin.web import backtests, parameters, settled, stress, what_if

urlpatterns = [
    path("margin/", settled.AccountsPage.as_view(menu=Place(Section.RISK, 20)), name="margins"),
    path("margin/members/", settled.MembersPage.as_view(), name="member-margins"),
    path("margin/<day:day>/<int:account>/", settled.PartsPage.as_view(), name="margin-parts"),
    path("margin/<day:day>/span/", settled.SpanFile.as_view(), name="span-file"),
    path("margin/span/live/", settled.LiveSpanFile.as_view(), name="live-span-file"),
    path("margin/what-if/", what_if.WhatIfPage.as_view(), name="what-if"),
    path("margin/parameters/", parameters.ParametersPage.as_view(), name="margin-parameters"),
    path("margin/parameters/<slug:symbol>/", parameters.ChangePage.as_view(), name="change-margin"),
    path("margin/credit/", parameters.CreditPage.as_view(), name="margin-credit"),
    path(
        "stress/",
        stress.StressPage.as_view(menu=Place(Section.RISK, 80, "Stress and backtests")),
        name="stress",
    ),
    path("stress/live/", stress.LiveStressPage.as_view(), name="live-stress"),
    path("stress/scenario/", stress.ScenarioPage.as_view(), name="stress-scenario"),
    path("stress/historical/", stress.HistoricalPage.as_view(), name="historical-scenario"),
    path("stress/remove/", stress.RemovePage.as_view(), name="remove-scenario"),
    path("stress/fund/", stress.DefaultFundPage.as_view(), name="default-fund"),
    path("stress/backtests/", backtests.BacktestsPage.as_view(), name="backtests"),
    path("stress/backtests/<slug:symbol>/", backtests.BacktestPage.as_view(), name="backtest"),
    path(
        "stress/backtests/<slug:symbol>/history/",
        backtests.UploadPage.as_view(),
        name="upload-history",
    ),
]
