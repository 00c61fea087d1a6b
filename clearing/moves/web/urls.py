from django.urls import path

from clearing.moves.web import entry, moves, suggestions, upload
from core.web.menu import Place, Section

urlpatterns = [
    path(
        "moves/",
        moves.MovesPage.as_view(menu=Place(Section.CLEARING, 30, "Give-ups, transfers")),
        name="moves",
    ),
    path("give-ups/new/", entry.GiveUpPage.as_view(), name="new-give-up"),
    path("give-ups/file/", upload.UploadPage.as_view(), name="give-up-file"),
    path("transfers/new/", entry.PositionTransferPage.as_view(), name="new-transfer"),
    path(
        "transfers/portfolio/", entry.PortfolioTransferPage.as_view(), name="new-portfolio-transfer"
    ),
    path("moves/accounts/", suggestions.AccountSuggestions.as_view(), name="suggest-accounts"),
    path("moves/positions/", suggestions.PositionSuggestions.as_view(), name="suggest-positions"),
]
