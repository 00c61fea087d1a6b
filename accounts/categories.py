"""An account's category on a given day. `Account.category` says so of the open day only."""

from datetime import date
from typing import Any

from django.db.models import CharField

from accounts.models import Account, CategoryChange
from core.dated import periods_sql, value_sql

_PERIODS = periods_sql(CategoryChange._meta.db_table, "account_id", '"old"', '"new"')


def category_on(day: date, account: Account) -> str:
    """Of one account. For many, ask `CategoryChange.history()` once."""
    return CategoryChange.history(account=account).on(day, account.pk, account.category)


def category_of_day(day: date | str = "day", account: str = "account") -> Any:
    """An expression for a query. `day` is a date or a path, and `account` a path or empty."""
    present = f"{account}__category" if account else "category"
    return CategoryChange.history().expression(
        day, subject=account or "pk", present=present, field=CharField()
    )


def accounts_on(day: str = "%(day)s") -> str:
    """SQL to stand for `accounts_account`, with `category` as it is on one day."""
    return f"""(
        SELECT id, member_id, code, name, coalesce(value, category) AS category
        FROM accounts_account LEFT JOIN {_PERIODS} periods
            ON subject = id AND since <= {day} AND until > {day})"""


def category_sql(day: str, account: str) -> str:
    """SQL for rows that each have their own day. `account` is an alias of `accounts_account`."""
    return value_sql(_PERIODS, f"{account}.id", day, f"{account}.category")
