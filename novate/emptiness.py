from contracts.catalogue import CATALOGUE
from contracts.days import is_book_untouched
from core.models import AuditEntry
from members.models import Member, User


def is_home_empty() -> bool:
    """Whether it holds only what a new home is given, so that nothing in it can be lost."""
    return (
        is_book_untouched()
        and not AuditEntry.objects.exclude(actor=CATALOGUE).exists()
        and not Member.objects.exists()
        and not User.objects.exists()
    )
