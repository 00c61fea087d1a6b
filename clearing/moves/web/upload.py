from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from clearing.moves.files import MOST_MEGABYTES, read_allocations
from clearing.moves.lines import Line, TradeLine
from clearing.moves.repeats import repeated_lines
from clearing.moves.services import preview_moves
from clearing.moves.web.confirming import ConfirmingPage
from clearing.moves.web.forms import FileForm
from core.refusals import Refusal
from core.web.forms import sentence
from members.models import Member


class UploadPage(ConfirmingPage):
    title = "Give-ups from a file"
    lead = "Allocate many of today's trades in one step. Nothing moves until you confirm."
    template_name = "moves/upload.html"
    kind_code = "give_up"
    form_class = FileForm
    most_file_bytes = MOST_MEGABYTES * 2**20

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.POST.get("step") != "confirm":
            return super().post(request, *args, **kwargs)
        draft = self.draft()
        try:
            return self.confirm(draft)
        except Refusal as refusal:
            return self._refused(FileForm(initial=draft.head, user=self.user), refusal)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        values = form.cleaned_data
        try:
            read = read_allocations(values["file"]).new_for(values["member"])
            with read.placing_faults():
                preview = preview_moves(
                    member=values["member"], lines=read.lines, user=self.user, now=self.stamp().at
                )
        except Refusal as refusal:
            return self._refused(form, refusal)
        return self.show_preview(values, preview, read.notes)

    def precedents(self, member: Member, lines: Sequence[Line]) -> int:
        return len(repeated_lines(member, [line for line in lines if isinstance(line, TradeLine)]))

    def _refused(self, form: forms.Form, refusal: Refusal) -> HttpResponse:
        causes = [sentence(text) for text in refusal.details]
        context = self.get_context_data(form=form, refusal=refusal.message, causes=causes)
        return self.render_to_response(context, status=400)
