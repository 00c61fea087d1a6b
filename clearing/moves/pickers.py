"""Text boxes that suggest as the user types, since a member can have thousands of accounts."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.safestring import SafeString

# The fields of the same line that narrow what is suggested.
_NEIGHBOURS = ("from_account", "to_member")


class Picker(forms.TextInput):
    def __init__(self, route: str, query: Mapping[str, str] | None = None) -> None:
        """With no `query`, the form's own fields say which member is meant."""
        super().__init__({"autocomplete": "off", "spellcheck": "false"})
        self.route, self.query = route, query

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        options = f"{attrs['id']}_options"
        extra = {
            "list": options,
            "hx-get": f"{reverse(self.route)}?{urlencode(self.query or {})}",
            "hx-trigger": "focus, input changed delay:150ms",
            "hx-sync": "this:replace",
            "hx-target": f"#{options}",
        }
        if self.query is None:
            ids = ["member", *(prefix_of(name) + field for field in _NEIGHBOURS)]
            extra["hx-include"] = ", ".join(f"#id_{each}" for each in ids)
        box = super().render(name, value, attrs | extra, renderer)
        return format_html('{}<datalist id="{}"></datalist>', box, options)


def prefix_of(name: str) -> str:
    """What the fields of one line share, such as `lines-3-`."""
    return name[: name.rfind("-") + 1]
