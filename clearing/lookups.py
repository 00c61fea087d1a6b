from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Func, QuerySet


class IsAmong(Func):
    """Like `__in`, but the keys are read first, so that PostgreSQL cannot turn it into a join."""

    template, arg_joiner = "%(expressions)s)", " = ANY("
    output_field = BooleanField()

    def __init__(self, field: str, rows: QuerySet) -> None:
        super().__init__(field, ArraySubquery(rows.order_by().values("pk")))
