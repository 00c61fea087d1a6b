"""The first rows of a long list in a chosen order, without sorting all of it.

Its newest and oldest rows are a sample. If the sample's 51st row is `edge`, the list's first 51
come no later than `edge`, and a condition finds those. The result is exactly that of a sort.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import F, OrderBy, Q, QuerySet

from core.scans import in_table_order

SAMPLED = 4_000  # From each end.
_MOST_IDS = 20_000


def first_rows(rows: QuerySet, keys: Sequence[Any], ordering: Sequence[str], count: int) -> list:
    """By `keys`, none of which can be null, and then by `ordering`, which starts as "-id" does."""
    in_order, number = rows.order_by(*keys, *ordering), ordering[0].removeprefix("-")
    numbers = rows.values_list(number, flat=True)
    newest = list(numbers.order_by(f"-{number}")[:SAMPLED]) if count < SAMPLED else []
    if len(newest) < SAMPLED:
        return list(in_order[:count])
    oldest = list(numbers.order_by(number)[:SAMPLED])
    ends = [(newest[-1], newest[0]), (oldest[0], min(oldest[-1], newest[-1] - 1))]
    sort_keys = [_Key(each, place) for place, each in enumerate(keys)]
    named = in_order.annotate(**{key.name: key.expression for key in sort_keys})
    sample = named.values_list(*(key.name for key in sort_keys), number)
    one, other = (
        sample.filter(Q((f"{number}__gte", low), (f"{number}__lte", high)))[:count]
        for low, high in ends
    )
    order = [*(key.sign + key.name for key in sort_keys), f"-{number}"]
    spans = {number: (oldest[0], newest[0])}
    earlier: list[Q] = []
    same: list[Q] = []
    with in_table_order():
        *edge, edge_number = one.union(other, all=True).order_by(*order)[count - 1]
        for key, value in zip(sort_keys, edge, strict=True):
            earlier.append(Q(*same, key.before(value, rows.model, spans)))
            same.append(Q((key.name, value)))
        found = list(named.filter(reduce(or_, earlier)).values_list(number, flat=True)[:count])
    ties = named.filter(*same, Q((f"{number}__gte", edge_number))).order_by(*ordering)
    found += ties.values_list(number, flat=True)[: count - len(found)]
    return list(in_order.filter(Q((f"{number}__in", found)))[:count])


class _Key:
    def __init__(self, key: str | OrderBy, place: int) -> None:
        self.name = f"sort_key_{place}"
        if isinstance(key, str):
            self.path, self.sign = key.removeprefix("-"), "-" if key.startswith("-") else ""
            self.expression: Any = F(self.path)
        else:
            self.path, self.sign = "", "-" if key.descending else ""
            self.expression = key.expression

    def before(self, value: Any, model: Any, spans: dict[str, tuple[int, int]]) -> Q:
        """A key in another table is looked up there first, as PostgreSQL would join every row."""
        way = "gt" if self.sign else "lt"
        relation, _, column = self.path.rpartition("__")
        if relation:
            for name in relation.split("__"):
                model = model._meta.get_field(name).related_model
            related = model._base_manager.filter(Q((f"{column}__{way}", value))).order_by()
            if span := spans.get(f"{relation}_id"):
                related = related.filter(pk__range=span)
            if len(ids := list(related.values_list("pk", flat=True)[:_MOST_IDS])) < _MOST_IDS:
                return Q((f"{relation}__in", ids))
        return Q((f"{self.name}__{way}", value))
