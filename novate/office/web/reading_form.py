"""What a user may say about a file that leaves something open."""

from django import forms

_FROM_THE_FILE = ("", "Tell from the file")


class ReadingForm(forms.Form):
    date_order = forms.ChoiceField(
        required=False,
        choices=[_FROM_THE_FILE, ("day-first", "Day first"), ("month-first", "Month first")],
        help_text="How to read 01/02/2024.",
    )
    decimal = forms.ChoiceField(
        label="Decimal mark",
        required=False,
        choices=[_FROM_THE_FILE, ("point", "Point"), ("comma", "Comma")],
        help_text="How to read 1,234.",
    )
    encoding = forms.CharField(
        required=False, max_length=40, help_text="Only if it is not UTF-8. Like cp1256."
    )
    sheet = forms.CharField(required=False, max_length=200, help_text="If a workbook has several.")
