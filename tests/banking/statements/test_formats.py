"""Reading a bank's files, and refusing them for their own faults."""

import re
import zipfile
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from banking.statements.checks import is_same_account
from banking.statements.formats.files import open_bank_file
from core.files import limits
from core.refusals import Refusal
from tests.banking.payouts.accounts import HOUSE_IBAN
from tests.banking.statements.books import refused
from tests.banking.statements.files import Wire, camt053, camt054, mt940, saved, table
from tests.fixtures import shared_file

WIRES = (Wire("1200.50", "W1", "Margin & fees"), Wire("-200", "W2", "A pay-out"))


@pytest.fixture
def read(tmp_path):
    def statements(content):
        with open_bank_file(saved(tmp_path, content)) as file:
            return file.statements

    return statements


def amounts(statement):
    return [str(line.amount) for line in statement.lines]


@pytest.mark.parametrize("write", [camt053, camt054, mt940, table])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_format_gives_the_same_lines(read, write, encoding):
    text = write(*WIRES).replace("UTF-8", encoding.removesuffix("-sig"))
    (statement,) = read(text.encode(encoding))
    assert [(x.day, x.amount, x.bank_reference, x.text) for x in statement.lines] == [
        (date(2016, 7, 13), Decimal("1200.5"), "W1", "Margin & fees"),
        (date(2016, 7, 13), -200, "W2", "A pay-out"),
    ]


@pytest.mark.parametrize("write", [camt053, mt940])
def test_an_overdraft_and_a_reversed_credit_are_negative(read, write):
    (statement,) = read(write(Wire("-5", is_reversal=True), opening="-10"))
    assert (statement.opening.amount, statement.total, statement.closing.amount) == (-10, -5, -15)
    assert statement.lines[0].is_reversal


def test_a_batch_is_split_only_if_its_payments_make_its_sum(read):
    parts = (Wire("30", "P1", "One"), Wire("70", "P2", "Two"))
    (statement,) = read(camt053(Wire("100", "B1", parts=parts), Wire("99", "B2", parts=parts)))
    assert amounts(statement) == ["30", "70", "99"]
    assert [(x.bank_reference, x.text) for x in statement.lines] == [
        ("P1", "One"),
        ("P2", "Two"),
        ("B2", "One Two"),
    ]


def test_pending_entries_are_left_out(read):
    (statement,) = read(camt053(Wire("5", status="PDNG"), Wire("7")))
    assert (amounts(statement), statement.not_booked) == (["7"], 1)


def test_mt940_text_is_unwrapped_and_ends_at_the_closing_balance(read):
    text = f"{'x' * 60} NV000000195"
    content = mt940(Wire("1", text=text)).replace("\r\n-", "\r\n:86:About the statement\r\n-}")
    first, second = read("{1:F01TEST}{4:" + content + mt940(opening="1"))
    assert (first.lines[0].text, second.lines) == (text, ())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (camt053(*WIRES)[:-30], "not well-formed XML"),
        (camt053(*WIRES).replace("1200.50", "1,200.50"), "'1,200.50', which is not an amount"),
        (camt053(*WIRES).replace("DBIT", "DEBIT"), "neither CRDT nor DBIT"),
        (camt053(*WIRES).replace("CLBD", "CLAV"), "no closing (CLBD) booked balance"),
        (camt053(Wire("1", day="2016-02-30")), "'2016-02-30', which is not a date"),
        (camt053(Wire("1", status="HELD")), "status 'HELD'"),
        (camt053().replace("BkToCstmrStmt", "BkToCstmrAcctRpt"), "not a camt.053 or a camt.054"),
        (mt940(*WIRES).partition(":62F:")[0], "no closing balance, so may be cut off"),
        (mt940(*WIRES).replace("1200,50", "1200.50"), "has a point"),
        (mt940(*WIRES).replace("C1200", "X1200"), ":61: is '1607130713X1200"),
        (mt940(Wire("1", day="2016-13-01")), "a date or an amount that is none"),
        ("date,amount\n2016-07-13,5", "lacks the column reference"),
    ],
    ids=lambda value: value[:30] if len(value) < 60 else "",
)
def test_a_broken_file_is_refused_with_its_cause(read, content, cause):
    assert cause in str(refused(read, content))


def test_no_entity_is_read(read, tmp_path):
    note = saved(tmp_path, "Private words")
    declared = f'<!DOCTYPE Document [<!ENTITY note SYSTEM "{note.as_uri()}">]><Document'
    content = camt053(Wire("1", text="HERE")).replace("<Document", declared)
    told = str(refused(read, content.replace("HERE", "&note;")))
    assert "has a DOCTYPE" in told
    assert "Private" not in told


def test_a_file_over_the_limit_is_refused(read):
    assert refused(read, camt053().ljust(limits.MAX_STATEMENT_BYTES + 1)).code == "file_too_large"


@pytest.mark.parametrize(
    ("named", "is_ours"),
    [
        ("ae87 9990 0000 0000 0000 001", True),
        (f"{HOUSE_IBAN}USD", True),
        ("TESTAEAD/0000000000000001", True),
        ("0000000000000011", False),
        ("1", False),
    ],
)
def test_an_account_is_known_however_a_bank_writes_it(named, is_ours):
    assert is_same_account(named, HOUSE_IBAN) == is_ours


NO_STATEMENT = {
    "genkgo_camt053.v2.with-account-name.xml": "no opening (OPBD) booked balance",
    "genkgo_camt053.v2.wrong.xml": "holds no statement",
    "gs_pain001_001_08.xml": "not a camt.053 or a camt.054",
    "mBank_mt942.sta": "is an MT942",
}


def figures_in_camt(content):
    """Each statement's opening balance, entries and closing balance, by another parser."""

    def signed(element):
        sign = -1 if element.findtext("{*}CdtDbtInd") == "DBIT" else 1
        return sign * Decimal(element.findtext("{*}Amt"))

    root = ElementTree.fromstring(content)
    for each in [*root.iterfind(".//{*}Stmt"), *root.iterfind(".//{*}Ntfctn")]:
        balances = {b.findtext(".//{*}Cd"): signed(b) for b in reversed(each.findall("{*}Bal"))}
        entries = [signed(entry) for entry in each.iterfind("{*}Ntry")]
        yield balances.get("OPBD", balances.get("PRCD")), entries, balances.get("CLBD")


def figures_in_mt940(content):
    def signed(mark, figure):
        return Decimal(figure.replace(",", ".")) * (-1 if mark in ("D", "RC") else 1)

    for text in content.decode("latin-1").split(":20:")[1:]:
        opening, closing = re.findall(r":6[02][FM]:([CD])\d{6}[A-Z]{3}([\d,]+)", text)
        entries = re.findall(r":61:\d+(R?[CD])[A-Z]?([\d,]+)", text)
        yield signed(*opening), [signed(*each) for each in entries], signed(*closing)


@pytest.mark.parametrize(
    ("archive", "figures_in", "files"),
    [("camt_samples.zip", figures_in_camt, 19), ("mt940_samples.zip", figures_in_mt940, 13)],
)
def test_real_banks_files_are_read_rightly_and_refused_for_their_true_causes(
    house, read, archive, figures_in, files
):
    samples = zipfile.ZipFile(shared_file(f"data/{archive}"))
    names = [name for name in samples.namelist() if "LICENSE" not in name]
    assert len(names) == files
    for name in names:
        content = samples.read(name)
        with pytest.raises(Refusal) as refusal:
            house.load_path("bank", saved(house.folder, content))
        if name in NO_STATEMENT:
            assert NO_STATEMENT[name] in str(refusal.value)
            continue
        expected = list(figures_in(content))
        assert expected == [
            (
                s.opening and s.opening.amount,
                [x.amount for x in s.lines],
                s.closing and s.closing.amount,
            )
            for s in read(content)
        ], name
        adds_up = all(a is None or a + sum(entries) == b for a, entries, b in expected)
        assert ("does not add up" not in str(refusal.value)) == adds_up, name
        assert "the house's account is in USD" in str(refusal.value), name
