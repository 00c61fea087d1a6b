"""Any request as a PDF, to be signed or filed."""

from typing import IO

from approvals.reading import Reading
from core.pdf import Paper
from core.web.figures import moment

_SIGNATURE_LINE = "_" * 40


def write_pdf(reading: Reading, stream: IO[bytes]) -> None:
    request, kind = reading.request, reading.kind
    paper = Paper(title=f"Request {request}", orientation="portrait")
    paper.paragraph(kind.title, points=18, style="B")
    form = f"Form {kind.form_number}. " if kind.form_number else ""
    paper.paragraph(f"{form}Request {request}. {request.get_status_display()}.", points=11)

    paper.heading("Request")
    for label, value in _facts(reading):
        paper.prose(f"{label}: {value}")
    if lines := reading.lines:
        paper.heading("Lines")
        paper.fitted_grid(lines.titles, lines.rows, lines.figures)

    paper.heading("Trail")
    for entry in reading.trail:
        paper.prose(f"{moment(entry.at)}, {entry.who}: {entry.status.label}. {entry.note}")

    if request.member:
        paper.heading("Authorised signatory")
        paper.prose(kind.undertaking)
        paper.prose(f"For {request.member.name}", above=6)
        paper.prose(f"Name: {request.signatory or _SIGNATURE_LINE}", above=6)
        paper.prose(f"Designation: {request.designation or _SIGNATURE_LINE}", above=6)
        paper.prose(f"Signature: {_SIGNATURE_LINE}", above=22)
        if kind.also_signed_by:
            paper.prose(f"Signature of {kind.also_signed_by}: {_SIGNATURE_LINE}", above=22)
    stream.write(paper.output())


def _facts(reading: Reading) -> list[tuple[str, object]]:
    request = reading.request
    facts = {
        "Member": request.member and f"{request.member}, {request.member.name}",
        "Other member": request.counterparty,
        "Asked": f"{moment(request.asked_at)} Dubai time, by {reading.asked_by}",
        "Business day": request.day,
    }
    return [*((label, value) for label, value in facts.items() if value), *reading.fields]
