"""Seats for the market simulator, and something on every trading screen."""

from accounts.models import USE_ACCOUNT, Account, Grant
from contracts.days import current_day
from core.permissions import Permission
from matching.desk.listed import listed
from matching.desk.watching import set_watch_list
from members.models import User
from novate.demo import cast


def open_desks() -> None:
    for code, _, member, _ in cast.SIMULATED:
        account = Account.objects.get(member__code=member, code=cast.SIMULATED_ACCOUNT)
        Grant.objects.assign_perm(USE_ACCOUNT, User.objects.get(code=code), account)
    shown = []
    for symbol in cast.WATCHED:
        of_product = listed(current_day()).filter(product__symbol=symbol)
        shown += [*of_product.filter(near=None)[:2], *of_product.exclude(near=None)]
    for user in User.objects.select_related("member"):
        if user.can(Permission.VIEW_MARKET):
            set_watch_list(user=user, names=[each.name for each in shown])
