from django.urls import path

from clearing.moves.api import moves

urlpatterns = [
    path("moves/", moves.Moves.as_view(), name="moves"),
    path("give-ups/", moves.GiveUp.as_view(), name="give-ups"),
    path("give-ups/preview/", moves.GiveUpPreview.as_view()),
    path("give-ups/file/", moves.GiveUpFile.as_view()),
    path("position-transfers/", moves.PositionTransfer.as_view(), name="position-transfers"),
    path("position-transfers/preview/", moves.PositionTransferPreview.as_view()),
    path("portfolio-transfers/", moves.PortfolioTransfer.as_view(), name="portfolio-transfers"),
    path("portfolio-transfers/preview/", moves.PortfolioTransferPreview.as_view()),
]
