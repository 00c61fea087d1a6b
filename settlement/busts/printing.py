"""Form TB1 as a PDF, to be signed or filed."""

from functools import partial
from typing import IO

from django.http import FileResponse

from core.pdf import Paper
from core.web.downloads import download
from core.web.figures import moment
from members.clearers import clearer_on
from settlement.busts.asking import UNDERTAKING
from settlement.busts.reading import Case

_BLANK = "_" * 40
_TITLES = ("Trade", "Time", "Contract", "Account", "Side", "Lots", "Price", "Market price")


def pdf_of(case: Case) -> FileResponse:
    return download(f"TB1-{case.bust}", "pdf", partial(_write, case))


def _write(case: Case, stream: IO[bytes]) -> None:
    bust, clearer = case.bust, clearer_on(case.bust.day, case.bust.member)
    assert case.sees_asker
    paper = Paper(title=f"Trade bust request {bust}", orientation="portrait")
    paper.paragraph("Trade bust request", points=18, style="B")
    paper.paragraph(f"Form TB1. Request {bust}. {case.status.label}.", points=11)
    clients = sorted({f"{seen.account}, {seen.line.account.name}" for seen in case.lines})
    fee = "not charged" if bust.fee_usd is None else f"{bust.fee_usd:,}"
    facts = {
        "Received": f"{moment(bust.received_at)} Dubai time",
        "Clearing member": f"{clearer}, {clearer.name}",
        "Trading member": f"{bust.member}, {bust.member.name}",
        "User ID": case.asked_by,
        "Client": "; ".join(clients),
        "Client's address": bust.client_address or _BLANK,
        "Value in USD": _BLANK if bust.value_usd is None else f"{bust.value_usd:,}",
        "Fee in USD": "waived" if bust.is_fee_waived else fee,
    }
    paper.heading("To market operations")
    for label, value in facts.items():
        paper.prose(f"{label}: {value}")
    paper.heading(f"Trades of {bust.day}")
    rows = [
        (
            *(seen.trade.reference, moment(seen.trade.executed_at).partition(" ")[2]),
            *(seen.trade.instrument.name, seen.account, seen.side.title()),
            *(seen.trade.lots, seen.trade.price, seen.line.reference_price),
        )
        for seen in case.lines
    ]
    paper.fitted_grid(_TITLES, rows, [False] * 5 + [True] * 3)
    paper.heading("Reason")
    paper.prose(bust.reason)
    paper.heading("Authorised signatory")
    paper.prose(UNDERTAKING)
    paper.prose(f"Name: {bust.signatory or _BLANK}", above=6)
    paper.prose(f"Designation: {bust.designation or _BLANK}", above=6)
    paper.prose(f"Signature and stamp: {_BLANK}", above=22)
    stream.write(paper.output())
