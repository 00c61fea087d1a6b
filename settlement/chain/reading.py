from datetime import date

from settlement.chain.models import Link


def head_of(day: date) -> str:
    """Empty for a day that was settled before there was a chain."""
    link = Link.objects.filter(day=day).order_by("number").last()
    return link.head if link else ""


def link_with(head: str) -> Link | None:
    return Link.objects.filter(head=head).first()
