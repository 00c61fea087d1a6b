"""Where a password comes from. Each source has its own count of failures."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from ipaddress import IPv6Address, ip_address, ip_network

from django.utils.crypto import constant_time_compare, salted_hmac

from core.audit_log import history_of
from members.models import User

KNOWN_FOR = timedelta(days=90)
FIX_LOGON = "FIX logon"
# This machine, or no address at all.
HERE = "0.0.0.0"
_LOOPBACK = ("127.0.0.1", "::1")


@dataclass(frozen=True)
class Source:
    address: str | None = None
    # From a browser's cookie: one for each user who has logged in with it.
    marks: tuple[str, ...] = ()

    @property
    def network(self) -> str:
        """The address. One subscriber has a whole /64 of IPv6, so that counts as one."""
        if not self.address or self.address in _LOOPBACK:
            return HERE
        address = ip_address(self.address.partition("%")[0])
        if not isinstance(address, IPv6Address):
            return str(address)
        return str(address.ipv4_mapped or ip_network((address, 64), strict=False).network_address)

    def is_browser_of(self, user: User) -> bool:
        mark = mark_of(user)
        return any(constant_time_compare(each, mark) for each in self.marks)

    def is_address_of(self, user: User, now: datetime) -> bool:
        """Whether the user has lately logged in from it, on the pages or by FIX."""
        since = now - KNOWN_FOR
        logins = user.logins.filter(started_at__gt=since).values_list("address", flat=True)
        logons = history_of(user).filter(action=FIX_LOGON, at__gt=since)
        used = {*logins.order_by().distinct(), *logons.values_list("after__address", flat=True)}
        return self.network in {Source(address).network for address in used}


NOWHERE = Source()


def mark_of(user: User) -> str:
    """It is no key: it only earns a count of its own. A new password ends it."""
    return salted_hmac(__name__, f"{user.code} {user.password}", algorithm="sha256").hexdigest()[
        :32
    ]
