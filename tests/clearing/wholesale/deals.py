"""Wholesale trades on the open day of `book`, where gold was settled at 1353.00."""

from tests.web.book import GOLD, OPEN_DAY

BLOCK = {
    "kind": "block",
    "side": "buy",
    "instrument": GOLD,
    "quantity": 50,
    "price": "1340.00",
    "account": "S1",
    "other_member": "5001",
    "executed_at": f"{OPEN_DAY}T11:00:00",
}


class Parties:
    def __init__(self, api):
        self.reporter, self.other = api("TRU", "1001"), api("TRU", "5001")
        self.staff = api("CLEARING")

    def report(self, **changes):
        given = {name: value for name, value in (BLOCK | changes).items() if value is not None}
        return self.reporter.send("wholesale-trades/", given)

    def confirmed(self, account="H2", **changes):
        """The address of its request."""
        url = f"requests/{self.report(**changes).json()['id']}/"
        assert self.other.send(f"{url}accept/", {"account": account}).status_code == 200
        return url

    def booked(self, **changes):
        url = self.confirmed(**changes)
        assert self.staff.send(f"{url}approve/").json()["status"] == "approved"
        return url
