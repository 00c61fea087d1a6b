"""Every kind of user, and the shape of a row in the table of routes."""

from dataclasses import dataclass

# A role and its member. 3001 clears 1001 and 50002, and 7001 clears 5001.
# The traders of 1001 are granted its H1 and nothing else.
USERS = {
    "clearing": ("CLEARING", ""),
    "market": ("MARKET", ""),
    "risk": ("RISK", ""),
    "auditor": ("AUDITOR", ""),
    "cm": ("CRU", "3001"),
    "cm super admin": ("SA", "3001"),
    "cm admin": ("MA", "3001"),
    "other cm": ("CRU", "7001"),
    "tm": ("TRU", "1001"),
    "tm super admin": ("SA", "1001"),
    "tm admin": ("MA", "1001"),
    "super trader": ("TSU", "1001"),
    "trader": ("TU", "1001"),
    "limited trader": ("TULA", "1001"),
    "sibling tm": ("TRU", "50002"),
    "other tm super admin": ("SA", "5001"),
}
EVERYONE = set(USERS)
STAFF = {"clearing", "market", "risk", "auditor"}
OPERATIONS = {"clearing", "market"}
ADMINS = {who for who, (role, _) in USERS.items() if role in ("MA", "SA")}
# Those who see the whole book of 1001, and those who see that of some member.
OWN_CM = STAFF | {"cm", "cm super admin"}
ANY_CM = OWN_CM | {"other cm"}
OWN_BOOK = OWN_CM | {"tm", "tm super admin"}
ANY_BOOK = OWN_BOOK | {"other cm", "sibling tm", "other tm super admin"}
TRADERS = {"super trader", "trader", "limited trader"}
SEEING_POSITIONS = TRADERS - {"limited trader"}


@dataclass(frozen=True)
class Route:
    """`admitted` get through. Others who `may_ask` for one like it get 404, and the rest 403.

    With a `body` it is a POST to the API. One that `is_public` needs no login.
    """

    url: str
    admitted: set
    may_ask: set = frozenset()
    body: dict | None = None
    is_public: bool = False
    is_lodged: bool = False  # it always takes a second person, and so answers 202
    is_refused: bool = False  # it needs a running market, and so answers 422 to those it admits

    @property
    def is_api(self):
        return self.url.startswith("/api/v1/")

    def refusal_for(self, who):
        return None if who in self.admitted else 404 if who in self.may_ask else 403
