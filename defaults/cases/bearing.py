"""Who has borne how much of a default, and what each can still be asked for."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import Sum

from accounts.models import Category
from defaults.cases.models import Case, Loss
from defaults.waterfall import ZERO, Layer, Part
from members.models import Member

# What these have borne, the defaulter still owes.
OTHERS = (Layer.HOUSE_SHARE, Layer.FUND, Layer.ASSESSMENT, Layer.UNCOVERED)
_GONE = (Member.Status.IN_DEFAULT, Member.Status.RESIGNED)


def borne_by_others(case: Case) -> list[Part]:
    """Less what has been given back."""
    shares = case.shares.filter(layer__in=OTHERS).order_by("member__code")
    sums = shares.values_list("layer", "member__code").annotate(usd=Sum("used_usd"))
    return [Part(Layer(layer), code or "", "", usd, usd) for layer, code, usd in sums if usd]


def claim_of(case: Case) -> Decimal:
    return sum((part.used_usd for part in borne_by_others(case)), ZERO)


def borne_for_clients(case: Case) -> dict[str, Decimal]:
    """By client category, the losses that its own collateral has not met."""
    losses = Loss.objects.filter(round__case=case).order_by()
    sums = dict(losses.values_list("category").annotate(Sum("beyond_usd")))
    return {each: sums.get(each, ZERO) for each in Category.values if each != Category.HOUSE}


def still_open(case: Case, layer: Layer, balances: dict[str, Decimal]) -> dict[str, Decimal]:
    """One default takes no more than the fund held when it first drew, whatever is paid in since.

    `balances` are those of today, by code.
    """
    if (first := _when_first_drawn(case, layer)) is None:
        return balances
    left = _less_what_is_borne(case, layer, first)
    return {code: min(usd, left.get(code, ZERO)) for code, usd in balances.items()}


def assessable(case: Case, balances: dict[str, Decimal]) -> dict[str, Decimal]:
    """Once more what each survivor had in the fund when this default first drew on it."""
    first = _when_first_drawn(case, Layer.FUND) or balances
    gone = set(Member.objects.filter(status__in=_GONE).values_list("code", flat=True))
    staying = {code: usd for code, usd in first.items() if code not in gone}
    return _less_what_is_borne(case, Layer.ASSESSMENT, staying)


def to_refill(case: Case) -> dict[Member, Decimal]:
    """What was drawn from each survivor and not called again. Negative if it has come back."""
    left: dict[int, Decimal] = defaultdict(lambda: ZERO)
    for pk, usd in case.shares.filter(layer=Layer.FUND).values_list("member", "used_usd"):
        left[pk] += usd
    for pk, usd in case.refills.values_list("member", "amount_usd"):
        left[pk] -= usd
    return {each: left[each.pk] for each in Member.objects.filter(pk__in=left) if left[each.pk]}


def refill_wanted(case: Case) -> dict[Member, Decimal]:
    staying = {each: usd for each, usd in to_refill(case).items() if each.status not in _GONE}
    return {each: usd for each, usd in staying.items() if usd > 0}


def _less_what_is_borne(case: Case, layer: Layer, most: dict[str, Decimal]) -> dict[str, Decimal]:
    borne = {part.member: part.used_usd for part in borne_by_others(case) if part.layer is layer}
    return {code: usd - borne.get(code, ZERO) for code, usd in most.items()}


def _when_first_drawn(case: Case, layer: Layer) -> dict[str, Decimal] | None:
    shares = case.shares.filter(layer=layer)
    if (first := shares.filter(used_usd__gt=0).first()) is None:
        return None
    rows = shares.filter(round=first.round_id).values_list("member__code", "available_usd")
    return {code or "": usd for code, usd in rows}
