"""Uploading a file: its kinds, the check, and the page that confirms it."""

from functools import cached_property
from io import BytesIO
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from approvals.controls import Control, is_on
from approvals.models import Request
from core.audit_log import Stamp
from core.files.limits import MIB
from core.files.problems import Problem
from core.files.spec import ReadOptions
from core.models import Upload
from core.permissions import Needed, Permission
from core.refusals import Refusal
from core.web.forms import FormPage
from core.web.pages import Page
from members.models import User
from novate.controlled import UPLOADS
from novate.office import held_files, mappings, uploads
from novate.office.models import HeldFile, SavedMapping
from novate.office.upload_kinds import (
    ANY_UPLOAD,
    UPLOAD_KINDS,
    kinds_open_to,
    member_code_of,
    upload_loader,
)
from novate.office.web.reading_form import ReadingForm
from novate.unloading.kinds import CORRECTABLE, LONGEST_REASON

_RECENT_UPLOADS = 15
_IN_ANOTHER_LAYOUT = ("missing_columns", "no_header", "duplicate_column")
CHECKED = "The file has no bad rows. Nothing is loaded until you confirm it."


class UploadsPage(Page):
    permission = ANY_UPLOAD
    title = "Uploads"
    lead = "A file is checked first, and then loads whole or not at all."
    template_name = "office/uploads.html"

    @classmethod
    def is_open_to(cls, user: User) -> bool:
        """A member has one kind, and reaches it from its accounts."""
        return super().is_open_to(user) and user.member_id is None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        recent = uploads.uploads_visible_to(self.user).defer("content").order_by("-id")
        return super().get_context_data(
            kinds=kinds_open_to(self.user), recent=recent[:_RECENT_UPLOADS]
        )


class FileForm(ReadingForm):
    file = forms.FileField(
        help_text=f"CSV, TSV, xlsx, xls or HTML, of {uploads.MOST_UPLOAD_BYTES // MIB} MiB at most."
    )
    correct = forms.CharField(
        label="Reason for a correction",
        required=False,
        max_length=LONGEST_REASON,
        help_text="Only for rows of settled days. The next run posts the difference.",
    )
    mapping = forms.ChoiceField(label="Saved mapping", required=False)
    field_order = ["file", "mapping", "correct"]

    def clean_file(self) -> UploadedFile:
        if self.cleaned_data["file"].size > uploads.MOST_UPLOAD_BYTES:
            raise forms.ValidationError(uploads.TOO_LARGE)
        return self.cleaned_data["file"]


class BadRowsPage(FormPage):
    """Shows a refused file's bad rows as a table."""

    permission: Needed = ANY_UPLOAD
    bad_rows: list[Problem] = []

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        self.bad_rows, others = uploads.bad_rows_of(refusal)
        # Not made into a sentence, which would change the first letter of the file's name.
        field = refusal.field if refusal.field in form.fields else None
        form.add_error(field, " ".join([refusal.message, *(f"({text})" for text in others)]))


class CheckPage(BadRowsPage):
    template_name = "office/check.html"
    form_class = FileForm
    most_file_bytes = uploads.MOST_UPLOAD_BYTES
    checked: Upload
    held: HeldFile | None = None

    @property
    def kind(self) -> str:
        return self.kwargs["kind"]

    @cached_property
    def saved(self) -> list[SavedMapping]:
        return list(mappings.mappings_visible_to(self.user).filter(kind=self.kind).order_by("name"))

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.kind not in UPLOAD_KINDS:
            raise Http404
        if self.kind not in kinds_open_to(self.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if self.kind not in CORRECTABLE:
            del form.fields["correct"]
        form.fields["mapping"].choices = [("", "None"), *((m.name, m.name) for m in self.saved)]
        if not self.saved:
            del form.fields["mapping"]
        return form

    def get_title(self) -> str:
        return self.title or f"Upload: {UPLOAD_KINDS[self.kind].title}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        columns = upload_loader(self.kind, self.user.member).columns
        if self.kind in ("members", "accounts"):
            columns = [each for each in columns if each.name != "effective_from"]
        return super().get_context_data(about=UPLOAD_KINDS[self.kind], columns=columns, **kwargs)

    def get_success_url(self) -> str:
        if self.held:
            return reverse("map-file", args=[self.held.pk])
        return reverse("upload", args=[self.checked.pk])

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        file, correction = values.pop("file"), values.pop("correct", "")
        saved = values.pop("mapping", "")
        given: dict[str, Any] = {name: value or None for name, value in values.items()}
        options = ReadOptions(**given)
        if saved:
            code = member_code_of(self.user)
            options = mappings.with_saved(options, kind=self.kind, name=saved, member_code=code)
        sent = {"kind": self.kind, "name": file.name, "content": file.read(), "options": options}
        sent |= {"user": self.user, "now": stamp.at, "correction": correction}
        if "map" in self.request.POST:
            return self._to_mapping(sent)
        try:
            self.checked = uploads.check_upload(**sent)
        except Refusal as refusal:
            if refusal.code not in _IN_ANOTHER_LAYOUT:
                raise
            # A header may be there, with none of our titles.
            why = f"{file.name} has none of our column titles."
            why = why if refusal.code == "no_header" else refusal.message
            self.doubt([f"{why} {self._to_mapping(sent)}"])
            return ""
        return CHECKED

    def _to_mapping(self, sent: dict[str, Any]) -> str:
        self.held = held_files.hold(held_files.received(**sent), self.user)
        return "Nothing is loaded yet."


class ImportAccountsPage(CheckPage):
    permission = Permission.MANAGE_ACCOUNTS
    title = "Import accounts"
    kind = "accounts"


class UploadPage(BadRowsPage):
    template_name = "office/upload.html"
    form_class = forms.Form

    @cached_property
    def upload(self) -> Upload:
        visible = uploads.uploads_visible_to(self.user).defer("content")
        return get_object_or_404(visible, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"{UPLOAD_KINDS[self.upload.kind].title} from {self.upload.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # A refused confirmation was undone in the database, but not in this copy.
        self.__dict__.pop("upload", None)
        upload = self.upload
        return super().get_context_data(
            upload=upload,
            about=UPLOAD_KINDS[upload.kind],
            layout=uploads.reading_of(upload).layout_in_words(),
            needs_approval=bool(UPLOAD_KINDS[upload.kind].approved_as)
            or (upload.kind in UPLOADS and is_on(Control.SECOND_PERSON)),
            asked=upload.request_number and Request.objects.get(pk=upload.request_number),
            **kwargs,
        )

    def get_success_url(self) -> str:
        return self.request.path

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        uploads.confirm_upload(upload=self.upload, user=self.user, now=stamp.at)
        if self.upload.loaded_at:
            return "The file is loaded."
        return "The file now waits for somebody else to approve it."


class UploadedFilePage(Page):
    permission = ANY_UPLOAD

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return file_of(get_object_or_404(uploads.uploads_visible_to(self.user), pk=kwargs["pk"]))


def file_of(upload: Upload) -> FileResponse:
    if upload.loaded_at:
        raise Http404
    content, unknown = BytesIO(upload.content), "application/octet-stream"
    return FileResponse(content, as_attachment=True, filename=upload.name, content_type=unknown)
