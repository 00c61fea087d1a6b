"""Who bears a defaulter's loss, and who gets a recovery. Nothing here reads the database."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple, TypeVar

from core.money import from_cents, places

Key = TypeVar("Key")

ZERO = Decimal("0.00")
HOUSE_CATEGORY = "house"


class Layer(StrEnum):
    """In the order in which they are used."""

    COLLATERAL = "collateral"
    OWN_CONTRIBUTION = "own_contribution"
    HOUSE_SHARE = "house_share"
    FUND = "fund"
    ASSESSMENT = "assessment"
    UNCOVERED = "uncovered"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Layer.COLLATERAL: "The defaulter's collateral",
    Layer.OWN_CONTRIBUTION: "The defaulter's contribution",
    Layer.HOUSE_SHARE: "The clearing house's share",
    Layer.FUND: "Survivors' contributions",
    Layer.ASSESSMENT: "Assessments",
    Layer.UNCOVERED: "Uncovered",
}


class Part(NamedTuple):
    """`member` is a code, empty for the clearing house. Only collateral has a `category`."""

    layer: Layer
    member: str
    category: str
    available_usd: Decimal
    used_usd: Decimal


def waterfall(
    *,
    defaulter: str,
    losses: Mapping[str, Decimal],
    collateral: Mapping[str, Decimal],
    contributions: Mapping[str, Decimal],
    house_share: Decimal,
    assessable: Mapping[str, Decimal] | None = None,
) -> list[Part]:
    """`losses` and `collateral` are by category. A gain is a negative loss, and adds to collateral.

    `contributions` has the defaulter's too. A survivor can be assessed for as much as its own,
    unless `assessable` says otherwise.
    """
    parts = _collateral(defaulter, losses, collateral)
    left = sum((max(loss, ZERO) for loss in losses.values()), ZERO) - used(parts, Layer.COLLATERAL)
    survivors = {code: usd for code, usd in contributions.items() if code != defaulter}
    for layer, holders in (
        (Layer.OWN_CONTRIBUTION, {defaulter: contributions.get(defaulter, ZERO)}),
        (Layer.HOUSE_SHARE, {"": house_share}),
        (Layer.FUND, survivors),
        (Layer.ASSESSMENT, survivors if assessable is None else assessable),
    ):
        taken = _up_to(left, dict(sorted(holders.items())))
        parts += [Part(layer, code, "", holders[code] + ZERO, usd) for code, usd in taken.items()]
        left -= used(parts, layer)
    return [*parts, Part(Layer.UNCOVERED, "", "", ZERO, left)]


def give_back(amount_usd: Decimal, borne: Sequence[Part]) -> list[Part]:
    """A recovery goes to the last layer first, and within a layer by what each has borne.

    In the answer, what a part had borne is its `available_usd`, and what it gets its `used_usd`.
    """
    returned: dict[int, Decimal] = {}
    for layer in reversed(Layer):
        claims = {place: part.used_usd for place, part in enumerate(borne) if part.layer == layer}
        returned |= _up_to(amount_usd - sum(returned.values()), claims)
    return [
        part._replace(available_usd=part.used_usd, used_usd=returned[place])
        for place, part in enumerate(borne)
    ]


def used(parts: Iterable[Part], layer: Layer) -> Decimal:
    return sum((part.used_usd for part in parts if part.layer == layer), ZERO)


def pro_rata(amount_usd: Decimal, weights: Mapping[Key, Decimal]) -> dict[Key, Decimal]:
    """Odd cents go to the largest remainders, and between equal ones to the first."""
    cents, sizes = _cents(amount_usd), {key: _cents(usd) for key, usd in weights.items()}
    total = sum(sizes.values())
    if cents and not total:
        raise ValueError(f"there is nobody to share {amount_usd} among")
    exact = {key: divmod(cents * size, total or 1) for key, size in sizes.items()}
    odd = cents - sum(whole for whole, _ in exact.values())
    favoured = set(sorted(exact, key=lambda key: -exact[key][1])[:odd])
    return {key: from_cents(whole + (key in favoured)) for key, (whole, _) in exact.items()}


def _collateral(
    defaulter: str, losses: Mapping[str, Decimal], collateral: Mapping[str, Decimal]
) -> list[Part]:
    """A client category's meets only its own loss. The house's comes last, and meets any."""
    parts, unmet = [], ZERO
    for category in [*sorted({*losses, *collateral} - {HOUSE_CATEGORY}), HOUSE_CATEGORY]:
        loss = losses.get(category, ZERO)
        available = from_cents(_cents(collateral.get(category, ZERO))) + max(-loss, ZERO)
        unmet += max(loss, ZERO)
        taken = min(available, unmet if category == HOUSE_CATEGORY else max(loss, ZERO)) + ZERO
        unmet -= taken
        parts.append(Part(Layer.COLLATERAL, defaulter, category, available, taken))
    return parts


def _up_to(amount_usd: Decimal, most: Mapping[Key, Decimal]) -> dict[Key, Decimal]:
    return pro_rata(min(amount_usd, sum(most.values(), ZERO)), most)


def _cents(usd: Decimal) -> int:
    if usd < 0 or places(usd) > 2:
        raise ValueError(f"{usd} is not a whole number of cents, zero or more")
    return int(usd * 100)
