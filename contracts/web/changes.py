from collections.abc import Iterable

from django.contrib import messages

from core.permissions import Permission
from core.web.forms import FormPage


class ReferenceFormPage(FormPage):
    permission = Permission.ENTER_PRICES

    def warn(self, notes: Iterable[str]) -> None:
        for note in notes:
            messages.warning(self.request, note)
