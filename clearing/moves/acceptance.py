"""What a member is asked when it accepts lots: into which of its accounts they go."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.core import signing

from accounts.models import Account
from approvals.models import Request
from clearing.moves.growth import Size
from clearing.moves.lines import Line
from clearing.moves.pickers import Picker
from core.web.forms import CodeField

MOST_FIELDS = 30
_SALT = "offered"


class AcceptanceForm(forms.Form):
    """A box for each line or, if there are many, for each account named, or else none."""

    def __init__(
        self,
        request: Request,
        lines: Sequence[Line],
        sources: Mapping[str, Account],
        data: Mapping[str, Any] | None,
        offered: Size | None = None,
    ) -> None:
        super().__init__(data, auto_id=f"{request}_%s")
        # Always what the page now shows, even beside a refusal of what it showed before.
        self.shown = signing.dumps(offered, salt=_SALT, compress=True)
        groups: dict[tuple[int, str, str], list[int]] = defaultdict(list)
        for index, line in enumerate(lines):
            apart = index if len(lines) <= MOST_FIELDS else 0
            groups[apart, line.to_account, sources[line.from_account].category].append(index)
        self.field_of_line: dict[int, str] = {}
        if len(groups) > MOST_FIELDS:
            return
        for (_, code, category), indexes in groups.items():
            name = f"to_account_{indexes[0] + 1}"
            which = f"line {indexes[0] + 1}" if len(indexes) == 1 else f"{len(indexes):,} lines"
            query = {"member": str(request.counterparty), "category": category}
            self.fields[name] = CodeField(
                label=f"Receiving account for {which} ({category})",
                initial=code,
                max_length=40,
                widget=Picker("suggest-accounts", query),
            )
            self.field_of_line |= dict.fromkeys(indexes, name)

    def clean(self) -> dict[str, Any]:
        names = (name for _, name in sorted(self.field_of_line.items()))
        answers: dict[str, Any] = {"to_accounts": [self.cleaned_data.get(name) for name in names]}
        with suppress(signing.BadSignature):
            answers["offered"] = signing.loads(self.data.get("shown", ""), salt=_SALT)
        return answers
