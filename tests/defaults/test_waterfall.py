from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from defaults.waterfall import Layer, give_back, pro_rata, used, waterfall

D = Decimal
MILLION = D(1_000_000)
CATEGORIES = ["house", "segregated", "non-segregated"]


def run(losses, collateral=None, contributions=None, house_share=0, **more):
    def exact(amounts):
        return {key: D(usd) for key, usd in (amounts or {}).items()}

    return waterfall(
        defaulter="3001",
        losses=exact(losses),
        collateral=exact(collateral),
        contributions=exact(contributions),
        house_share=D(house_share),
        **more,
    )


def touched(parts):
    return {(p.layer, p.category or p.member): p.used_usd for p in parts if p.used_usd}


def nasdaq():
    """The members' 166 million is split here as we please, and so is the defaulter's own."""
    survivors = {"3002": 83 * MILLION, "3003": 50 * MILLION, "3004": 33 * MILLION}
    contributions = {"3001": 2 * MILLION, **survivors}
    return run({"house": (40 + 2 + 114) * MILLION}, {"house": 40 * MILLION}, contributions, 7e6)


def test_nasdaq_clearing_in_2018():
    parts = nasdaq()
    assert [used(parts, layer) / MILLION for layer in Layer] == [40, 2, 7, 107, 0, 0]
    # 107/166 of each: 32,228,915.6626... and 21,271,084.3373..., which takes the odd cent.
    assert [p.used_usd for p in parts if p.layer == Layer.FUND] == [
        D("53500000.00"),
        D("32228915.66"),
        D("21271084.34"),
    ]


def test_a_recovery_reaches_the_house_only_once_the_members_are_whole():
    back = give_back(110 * MILLION, nasdaq())
    assert [used(back, layer) / MILLION for layer in Layer] == [0, 0, 3, 107, 0, 0]


def test_client_collateral_meets_only_its_own_loss():
    parts = run({"house": 100, "segregated": 30}, {"segregated": 500, "non-segregated": 500})
    assert touched(parts) == {("collateral", "segregated"): 30, ("uncovered", ""): 100}


def test_a_house_surplus_meets_a_client_loss_after_that_category_s_own_collateral():
    parts = run({"house": 10, "segregated": 100}, {"house": 200, "segregated": 60})
    assert touched(parts) == {("collateral", "segregated"): 60, ("collateral", "house"): 50}


def test_a_house_gain_helps_clients_and_a_client_gain_helps_nobody():
    assert used(run({"house": -70, "segregated": 100}), Layer.UNCOVERED) == 30
    assert used(run({"house": 100, "segregated": -70}), Layer.UNCOVERED) == 100


def test_an_assessment_is_at_most_one_more_contribution():
    parts = run({"house": 100}, contributions={"3002": 30, "3003": 10})
    assert touched(parts) == {
        ("fund", "3002"): 30,
        ("fund", "3003"): 10,
        ("assessment", "3002"): 30,
        ("assessment", "3003"): 10,
        ("uncovered", ""): 20,
    }
    parts = run({"house": 100}, contributions={"3002": 30}, assessable={"3002": D(5)})
    assert used(parts, Layer.UNCOVERED) == 65


def test_equal_remainders_favour_the_lowest_code():
    parts = run({"house": "0.02"}, contributions={"3004": 1, "3003": 1, "3002": 1})
    assert touched(parts) == {("fund", "3002"): D("0.01"), ("fund", "3003"): D("0.01")}


@pytest.mark.parametrize(("amount", "weight"), [("0.001", 1), (-1, 1), (1, -1), (1, 0)])
def test_what_cannot_be_shared_raises(amount, weight):
    with pytest.raises(ValueError, match=r"cents|nobody"):
        pro_rata(D(amount), {"3001": D(weight)})


cents = st.integers(0, 300) | st.integers(0, 10**17)
money = cents.map(lambda count: D(count).scaleb(-2))
defaults = st.fixed_dictionaries(
    {
        "losses": st.dictionaries(st.sampled_from(CATEGORIES), money | money.map(lambda x: -x)),
        "collateral": st.dictionaries(st.sampled_from(CATEGORIES), money),
        "contributions": st.dictionaries(st.sampled_from(["3001", "3002", "3003", "7001"]), money),
        "house_share": money,
    }
)


@given(defaults)
def test_every_cent_is_borne_and_each_layer_is_empty_before_the_next(default):
    parts, losses = run(**default), default["losses"]
    assert sum(p.used_usd for p in parts) == sum(max(loss, 0) for loss in losses.values())
    for place, part in enumerate(parts[:-1]):
        assert 0 <= part.used_usd <= part.available_usd
        if part.category not in ("", "house"):
            assert part.used_usd == min(part.available_usd, max(losses.get(part.category, 0), 0))
        elif any(later.used_usd for later in parts[place:] if later.layer != part.layer):
            assert part.used_usd == part.available_usd


@given(money, st.lists(money, min_size=1, max_size=6).filter(any))
def test_shares_add_up_and_each_is_within_a_cent(amount, weights):
    shares = pro_rata(amount, dict(enumerate(weights)))
    assert sum(shares.values()) == amount
    for place, weight in enumerate(weights):
        exact = Fraction(amount) * Fraction(weight) / Fraction(sum(weights))
        assert abs(Fraction(shares[place]) - exact) < Fraction(1, 100)


@given(defaults, money)
def test_a_recovery_leaves_each_layer_as_a_smaller_loss_would_have(default, recovered):
    loss = abs(default["losses"].get("house", D(0)))
    parts = run(**default | {"losses": {"house": loss}})
    smaller = run(**default | {"losses": {"house": max(loss - recovered, 0)}})
    back = give_back(recovered, parts)
    assert all(0 <= part.used_usd <= part.available_usd for part in back)
    for layer in Layer:
        assert used(parts, layer) - used(back, layer) == used(smaller, layer)
