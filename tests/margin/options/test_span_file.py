"""marginism, a SPAN calculator by others, must find our margin in our file."""

from copy import deepcopy
from datetime import date
from itertools import combinations
from random import Random

import pytest
from lxml import etree
from marginism import Position, SpanCalculator

from contracts.listings import Listings
from contracts.models import Instrument
from contracts.names import parse_series
from core import clock
from margin.holdings import current_holdings
from margin.initial import initial_margin
from margin.parameters import Parameters
from margin.parts import parts_of
from tests.fixtures import shared_file
from tests.margin.options.desk import DAY, HELD, NEXT_DAY, open_the_day, settle_the_day, trade
from tests.margin.test_nightly import change, charged
from tests.options import FUTURE, NEXT_FUTURE, volatility


def settle_a_whole_chain(house):
    open_the_day(house)
    for future in Instrument.objects.filter(name__in=[FUTURE, NEXT_FUTURE]):
        Listings().options.list_strikes(future, 14_700, date.fromisoformat(DAY))
    settle_the_day(house)


def reader_of(content, folder):
    """It knows options only as `oopPf`, and spreads only between named months."""
    root = etree.fromstring(content)
    for options in root.iter("oofPf"):
        options.tag = "oopPf"
    (spread,) = root.xpath("//ccDef[cc='DINR']/dSpread")
    for months in combinations(root.xpath("//futPf[pfCode='DINR']/fut/pe/text()"), 2):
        spread.addnext(pair := deepcopy(spread))
        for leg, month in zip(pair.findall("tLeg"), months, strict=True):
            leg.tag, leg.find("tn").text, leg.find("tn").tag = "pLeg", month, "pe"
    (path := folder / "file.spn").write_bytes(etree.tostring(root))
    return SpanCalculator.from_file(str(path))


def margin_by(reader, held):
    positions = []
    for name, lots in held.items():
        terms, expiry = parse_series(name), name.split("-")[1]
        kind, strike = (terms.right, float(terms.strike)) if terms else ("FUT", 0)
        positions.append(Position("DINR", kind, lots, expiry, strike))
    result = reader.calculate(positions)
    assert not result.unmatched
    return result.span_margin


def portfolios(day, seed):
    listed = Instrument.objects.exclude(underlying=None).exclude(listed_on__gt=day)
    series = list(listed.values_list("name", flat=True))
    random, sizes = Random(seed), [*range(-40, 0), *range(1, 41)]
    for _ in range(150):
        names = random.sample(series, random.randint(1, 5))
        names += random.sample([FUTURE, NEXT_FUTURE], random.randint(0, 2))
        yield {name: random.choice(sizes) for name in names}


def compare(reader, parameters, seed):
    books, ids = (
        list(portfolios(parameters.day, seed)),
        dict(Instrument.objects.values_list("name", "pk")),
    )
    lots = [(n, ids[name], each) for n, held in enumerate(books) for name, each in held.items()]
    margins, kinds = initial_margin(parameters, *current_holdings([]).plus(lots)), set()
    for number, held in enumerate(books):
        (parts,) = parts_of(margins, number)
        assert margin_by(reader, held) == pytest.approx(float(parts.amount_usd), abs=0.00501), held
        kinds.add("minimum" if parts.short_option_minimum > parts.risk else "scan")
        kinds |= {"spreads" if parts.spread_charge else "", "" if parts.amount else "nothing"}
    assert kinds >= {"minimum", "scan", "spreads", "nothing"}


def test_marginism_gives_our_margin_from_the_settled_file_and_the_live_one(house, api, tmp_path):
    change("DINR", DAY, spread_benefit="82.5", short_option_minimum=120)
    settle_a_whole_chain(house)
    client = api("TRU", "1001")
    reader = reader_of(client.get("margin/span/").getvalue(), tmp_path)
    ((_, _, stored),) = charged(house, DAY)
    assert margin_by(reader, HELD) == pytest.approx(float(stored), abs=0.00501)
    compare(reader, Parameters.settled(date.fromisoformat(DAY)), seed=1)

    trade(house, f"{NEXT_DAY} 09:00", FUTURE, 1, "146.55", "50002/H1", "50002/H2")
    volatility(house, NEXT_DAY, 7, rate=6)
    reader = reader_of(client.get("margin/span/live/").getvalue(), tmp_path)
    (live,) = client.get("risk/").json()["trading_members"]
    assert margin_by(reader, HELD) == pytest.approx(float(live["initial_margin_usd"]), abs=0.00501)
    compare(reader, Parameters.current(clock.now()), seed=2)


def test_both_files_are_valid_with_their_options(house, api):
    schema = etree.XMLSchema(etree.parse(shared_file("data/cme_span_4.00.xsd")))
    settle_a_whole_chain(house)
    for path in ("margin/span/", "margin/span/live/"):
        root = etree.fromstring(api("RISK").get(path).getvalue())
        schema.assertValid(root)
        assert len(root.xpath("//oofPf/series/opt")) >= 164
        assert set(root.xpath("//series/undC/cId/text()")) <= set(root.xpath("//fut/cId/text()"))
