import re
from typing import Any

from django import forms


class CodesField(forms.CharField):
    """Several codes in one box, between spaces or commas."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=8_000, **kwargs)

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,]+", super().clean(value).upper())
