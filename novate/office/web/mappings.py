"""The step in which a file's columns are mapped to ours, and forgetting a saved mapping."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from core.audit_log import Stamp
from core.files.meaning import consequence_of_ignoring
from core.files.survey import Survey
from core.models import Upload
from core.refusals import Refusal
from core.web.forms import FormPage
from members.models import User
from novate.office import held_files, mappings, uploads
from novate.office.models import HeldFile, SavedMapping
from novate.office.upload_kinds import ANY_UPLOAD, upload_loader
from novate.office.web.mapping_form import MappingForm
from novate.office.web.uploads import CHECKED, BadRowsPage


def _check_page_of(kind: str, user: User) -> str:
    return reverse("import-accounts") if user.member else reverse("check-upload", args=[kind])


class MappingPage(BadRowsPage):
    lead = "Say which of the file's columns holds each of ours. Its titles suggest the likeliest."
    template_name = "office/mapping.html"
    form_class = MappingForm
    checked: Upload

    @cached_property
    def file(self) -> HeldFile | Upload:
        return get_object_or_404(held_files.files_held_for(self.user), pk=self.kwargs["pk"])

    @cached_property
    def survey(self) -> Survey:
        return held_files.survey_of(self.file, self.user)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:  # It is no table, like a bank's XML.
            messages.warning(request, refusal.message)
            return redirect(_check_page_of(self.file.kind, self.user))

    def get_title(self) -> str:
        return f"Map the columns of {self.file.name}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "columns": upload_loader(self.file.kind, self.user.member).columns,
            "survey": self.survey,
            "options": uploads.reading_of(self.file),
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        titles = [(title, bool(consequence_of_ignoring(title))) for title in self.survey.titles]
        return super().get_context_data(
            titles=titles, rows=self.survey.rows, has_header=self.survey.has_header, **kwargs
        )

    def get_success_url(self) -> str:
        return reverse("upload", args=[self.checked.pk])

    def form_valid(self, form: Any) -> Any:
        self.reading = form.options()
        return super().form_valid(form)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        file = self.file
        how: dict[str, Any] = {"options": self.reading, "user": self.user, "now": stamp.at}
        self.checked = uploads.check_upload(
            kind=file.kind,
            name=file.name,
            content=bytes(file.content),
            correction=file.options.get("correct", ""),
            **how,
        )
        if not (name := values["save_as"]):
            return CHECKED
        mappings.save_mapping(kind=file.kind, name=name, **how)
        return f"The mapping is saved as {name}. {CHECKED}"


class RemappingPage(MappingPage):
    """The same for a file that has passed its check, which it checks afresh as a new upload."""

    @cached_property
    def file(self) -> Upload:
        waiting = uploads.uploads_visible_to(self.user).filter(confirmed_at=None)
        return get_object_or_404(waiting, pk=self.kwargs["pk"])


class ForgetMappingPage(FormPage):
    permission = ANY_UPLOAD
    lead = "Files that were loaded with it stay as they are."
    form_class = forms.Form
    submit_label = "Forget it"

    @cached_property
    def mapping(self) -> SavedMapping:
        return get_object_or_404(mappings.mappings_visible_to(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"Forget the mapping {self.mapping.name}"

    def get_success_url(self) -> str:
        return _check_page_of(self.mapping.kind, self.user)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        mappings.forget_mapping(mapping=self.mapping, stamp=stamp)
        return f"The mapping {self.mapping.name} is forgotten."
