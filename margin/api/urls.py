from django.urls import path

from margin.api import backtests, margins, parameters, stress

urlpatterns = [
    path("margin/accounts/", margins.AccountMargins.as_view(), name="account-margins"),
    path("margin/accounts/<int:account>/", margins.MarginParts.as_view(), name="margin-parts"),
    path("margin/members/", margins.MemberMargins.as_view(), name="member-margins"),
    path("margin/span/", margins.SpanFile.as_view(), name="span-file"),
    path("margin/span/live/", margins.LiveSpanFile.as_view(), name="live-span-file"),
    path("margin/what-if/", margins.WhatIf.as_view(), name="what-if"),
    path("margin/parameters/", parameters.InForce.as_view(), name="margin-parameters"),
    path("margin/changes/", parameters.Changes.as_view(), name="margin-changes"),
    path("margin/credits/", parameters.SetCredit.as_view(), name="margin-credits"),
    path("stress/", stress.StressTests.as_view(), name="stress"),
    path("stress/live/", stress.LiveStressTests.as_view(), name="live-stress"),
    path("stress/scenarios/", stress.Scenarios.as_view(), name="stress-scenarios"),
    path("stress/scenarios/historical/", stress.Historical.as_view(), name="historical-scenario"),
    path("stress/scenarios/remove/", stress.Remove.as_view(), name="remove-scenario"),
    path("stress/fund/", stress.SetDefaultFund.as_view(), name="default-fund"),
    path("backtests/", backtests.Backtests.as_view(), name="backtests"),
    path("backtests/<slug:symbol>/", backtests.OneBacktest.as_view(), name="backtest"),
    path("backtests/<slug:symbol>/history/", backtests.History.as_view(), name="upload-history"),
]
