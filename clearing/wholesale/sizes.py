"""Which kinds of wholesale trade a product offers, and from how many lots."""

from collections.abc import Mapping

from django.db.models import OuterRef, QuerySet, Subquery

from clearing.models import MAX_LOTS, Trade
from clearing.wholesale.models import MinimumSizes
from contracts.models import Product
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal

KINDS = {"block": Trade.Kind.BLOCK, "efp": Trade.Kind.EFP, "efs": Trade.Kind.EFS}
KIND_CHOICES = [(code, kind.words) for code, kind in KINDS.items()]
# The exchange's notices give no sizes, so these are assumed.
USUAL_SIZES: dict[str, int | None] = {"block": 50, "efp": 1, "efs": 1}
# It is futures that are exchanged for a physical trade or a swap.
USUAL_FOR_OPTIONS = USUAL_SIZES | {"efp": None, "efs": None}


def products_with_sizes() -> QuerySet[Product]:
    """For `sizes_of`."""
    newest = MinimumSizes.objects.filter(product=OuterRef("pk")).order_by("-id")
    fields = ("id", *KINDS)
    return Product.objects.annotate(
        **{f"least_{f}": Subquery(newest.values(f)[:1]) for f in fields}
    )


def sizes_of(product: Product) -> dict[str, int | None]:
    found = vars(product)
    if found["least_id"]:
        return {kind: found[f"least_{kind}"] for kind in KINDS}
    return USUAL_FOR_OPTIONS if product.is_option else USUAL_SIZES


def check_size(product: Product, kind: str, lots: int) -> None:
    least, words = sizes_of(products_with_sizes().get(pk=product.pk))[kind], KINDS[kind].words
    if least is None:
        raise Refusal("not_offered", f"{words} trades are not offered in {product}", field="kind")
    if lots < least:
        message = f"{words} trades in {product} start at {least:,} lots"
        raise Refusal("below_minimum", message, field="quantity")


def set_sizes(*, product: Product, sizes: Mapping[str, int | None], stamp: Stamp) -> bool:
    """They apply at once, to reports that are waiting too. False if nothing changed."""
    for kind, lots in sizes.items():
        if lots is not None and not 1 <= lots <= MAX_LOTS:
            raise Refusal("bad_quantity", f"give 1 to {MAX_LOTS:,} lots", field=kind)
    with changing_book():
        before = sizes_of(products_with_sizes().get(pk=product.pk))
        after = before | dict(sizes)
        if after == before:
            return False
        MinimumSizes.objects.create(
            product=product, entered_at=stamp.at, entered_by=stamp.actor, **after
        )
        audit_log.record(stamp, "wholesale sizes changed", product, before=before, after=after)
        return True
