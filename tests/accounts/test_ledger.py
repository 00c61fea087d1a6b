from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from accounts import ledger
from accounts.models import Posting

DAY = date(2016, 7, 11)


def post(*amounts):
    postings = {ledger.house_account(f"test {n}"): Decimal(a) for n, a in enumerate(amounts)}
    with transaction.atomic():
        ledger.post_entry(key="one", kind="fees", day=DAY, value_date=DAY, amounts=postings)


def test_the_database_refuses_an_entry_that_is_a_cent_out(db):
    with pytest.raises(IntegrityError, match="must balance"):
        post("10.00", "-9.99")


def test_the_database_refuses_a_posting_added_to_a_balanced_entry(db):
    post("10.00", "-10.00")
    first = Posting.objects.first()
    with pytest.raises(IntegrityError, match="must balance"):
        Posting.objects.create(entry=first.entry, account=first.account, amount_usd=1)


def test_an_entry_cannot_be_posted_twice(db):
    post("10.00", "-10.00")
    with pytest.raises(IntegrityError, match="key"):
        post("10.00", "-10.00")
    assert Posting.objects.count() == 2
