"""For each of our columns, one of the file's or one value for every row."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms

from core.files.header import key_of
from core.files.mapping import pairs_of, targets
from core.files.places import place_of
from core.files.spec import Column, ReadOptions
from core.files.survey import Survey
from novate.office.models import LONGEST_MAPPING_NAME
from novate.office.web.reading_form import ReadingForm

_LISTS = ("alias", "skip", "only")
# Parts that so many files have that they are always in sight.
_USUAL_PARTS = ("date", "time")


class Line(NamedTuple):
    column: Column
    part_of: str
    source: forms.BoundField
    value: forms.BoundField
    is_lacking: bool


def _lines(label: str, help_text: str) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2})
    return forms.CharField(
        label=label, required=False, max_length=2000, widget=widget, help_text=help_text
    )


class MappingForm(ReadingForm):
    alias = _lines("Aliases", "Their codes for our products, one a line, like CL=DWTI.")
    skip = _lines("Skip rows with", "One a line, like status=cancelled.")
    only = _lines("Take only rows with", "One a line, like product=CL.")
    save_as = forms.CharField(
        label="Save this mapping as",
        required=False,
        max_length=LONGEST_MAPPING_NAME,
        help_text="To choose it next time. It replaces one of the same name.",
    )
    field_order = [*_LISTS, "save_as"]

    def __init__(
        self, *, columns: Sequence[Column], survey: Survey, options: ReadOptions, **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self._ours, self._titles, self._options = targets(columns), survey.titles, options
        for name in ("encoding", "sheet"):  # The titles depend on them.
            del self.fields[name]
        if not any(column.name == "instrument" for column in columns):
            del self.fields["alias"]
        self._others = list(self.fields)
        choices = [("", "—"), *((title, title) for title in dict.fromkeys(survey.titles))]
        for column in self._ours:
            source = forms.Select(attrs={"aria-label": f"Column for {column.name}"})
            value = forms.TextInput(attrs={"aria-label": f"Value for {column.name}"})
            self.fields[f"from_{column.name}"] = forms.ChoiceField(
                choices=choices, required=False, widget=source
            )
            self.fields[f"value_{column.name}"] = forms.CharField(
                required=False, max_length=column.max_length, widget=value
            )
        self.initial.update(self._as_given(survey))
        for column in self._lacking()[:1]:
            self.fields[f"from_{column.name}"].widget.attrs["autofocus"] = True

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._others]

    def usual_lines(self) -> list[Line]:
        return [line for line in self._lines() if self._is_usual(line)]

    def rare_lines(self) -> list[Line]:
        return [line for line in self._lines() if not self._is_usual(line)]

    def options(self) -> ReadOptions:
        said, names = self.cleaned_data, [column.name for column in self._ours]
        mapped = {name: title for name in names if (title := said[f"from_{name}"])}
        # A title that is one of ours would be read all the same, unless it is mapped to nothing.
        known = {key_of(name) for each in self._ours for name in (each.name, *each.aliases)}
        unread = [t for t in self._titles if t not in mapped.values() and key_of(t) in known]
        lists = {name: filter(str.strip, said.get(name, "").splitlines()) for name in _LISTS}
        return replace(
            self._options,
            date_order=said["date_order"] or None,
            decimal=said["decimal"] or None,
            map=(*(f"{t}={name}" for name, t in mapped.items()), *(f"{t}=" for t in unread)),
            set=tuple(f"{name}={said[f'value_{name}']}" for name in names if said[f"value_{name}"]),
            **lists,  # type: ignore[arg-type]
        )

    def _lines(self) -> list[Line]:
        """Each part comes right after the column that it helps to give."""
        wholes = {
            part.name: column.name
            for column in self._ours
            for form in column.forms
            for part in form.parts
        }
        order, lacking = [column.name for column in self._ours], self._lacking()
        return [
            Line(
                c,
                wholes.get(c.name, ""),
                self[f"from_{c.name}"],
                self[f"value_{c.name}"],
                c in lacking,
            )
            for c in sorted(self._ours, key=lambda c: order.index(wholes.get(c.name, c.name)))
        ]

    def _lacking(self) -> list[Column]:
        """Those that every file must give, and that nothing gives yet."""
        said = self.data if self.is_bound else self.initial
        names = (column.name for column in self._ours)
        given = {name for name in names if said.get(f"from_{name}") or said.get(f"value_{name}")}
        formed = {n for c in self._ours for form in c.forms if form.fits(given) for n in form.gives}
        return [c for c in self._ours if not c.optional and c.name not in given | formed]

    def _is_usual(self, line: Line) -> bool:
        is_used = bool(line.source.value() or line.value.value())
        return is_used or not line.column.is_spare or line.column.name in _USUAL_PARTS

    def _as_given(self, survey: Survey) -> dict[str, Any]:
        """What an earlier mapping said, where the file has those titles, or suggestions."""
        options, titles = self._options, {key_of(title): title for title in survey.titles}
        ours = {key_of(n): c.name for c in self._ours for n in (c.name, *c.aliases)}
        places: dict[int | None, str] = dict(survey.places.items())
        pairs = [
            (titles.get(key_of(theirs)) or places.get(place_of(theirs)), ours.get(key_of(name)))
            for theirs, name in pairs_of(options, "map")
        ]
        values = {ours.get(key_of(name)): value for name, value in pairs_of(options, "set")}
        spoken_of = {title for title, _ in pairs}
        sources = {
            name: title
            for name, title in survey.suggested.items()
            if title not in spoken_of and name not in values
        } | {name: title for title, name in pairs if title and name}
        return {
            "date_order": options.date_order,
            "decimal": options.decimal,
            **{name: "\n".join(getattr(options, name)) for name in _LISTS},
            **{f"from_{name}": title for name, title in sources.items()},
            **{f"value_{name}": value for name, value in values.items()},
        }
