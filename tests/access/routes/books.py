from accounts.models import JournalEntry, LedgerAccount
from tests.access.cast import ANY_CM, OWN_CM, STAFF, Route
from tests.web.book import DAY


def routes(book):
    book.load("collateral", "2016-07-13,3001,house,USD,5")
    own, bank = (LedgerAccount.objects.get(code=code).pk for code in ("3001 house", "bank"))
    deposit = JournalEntry.objects.get(kind="deposit").pk
    anybodys = ("books", "api/v1/books/accounts", f"api/v1/books/trial-balance/{DAY}")
    return [
        *(Route(f"/{url}/", ANY_CM) for url in anybodys),
        *(Route(f"{root}/books/entries/{deposit}/", OWN_CM, ANY_CM) for root in ("", "/api/v1")),
        *(
            Route(url.format(pk), admitted, ANY_CM)
            for url in ("/books/accounts/{}/", "/api/v1/books/accounts/{}/entries/")
            for pk, admitted in ((own, OWN_CM), (bank, STAFF))
        ),
    ]
