from django.urls import path

from core.web.menu import Place, Section
from defaults.fund.web import forms, pages

urlpatterns = [
    path("fund/", pages.FundPage.as_view(menu=Place(Section.RISK, 85)), name="fund"),
    path("fund/members/<slug:code>/", pages.ContributionPage.as_view(), name="contribution"),
    path("fund/house-share/", forms.HouseSharePage.as_view(), name="house-share"),
    path("fund/size/", forms.SizePage.as_view(), name="size-fund"),
    path("fund/sizings/<int:pk>/", pages.SizingPage.as_view(), name="sizing"),
    path("fund/sizings/<int:pk>/members/<slug:code>/", pages.SharePage.as_view(), name="share"),
    path("fund/sizings/<int:pk>/call/", forms.CallPage.as_view(), name="call-sizing"),
    path("fund/sizings/<int:pk>/undo/", forms.UndoPage.as_view(), name="undo-sizing"),
]
