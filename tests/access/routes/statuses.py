from core import clock
from core.audit_log import Stamp
from members.models import Member
from members.statuses import set_status
from tests.access.cast import EVERYONE, Route

ELSEWHERE = {"other cm", "sibling tm", "other tm super admin"}
# Each act, who may do it, and a member in the status that it starts from.
ACTS = {
    "suspend": ("risk", "1002", "active"),
    "reinstate": ("risk", "1003", "suspended"),
    "resign": ("clearing", "1004", "active"),
    "readmit": ("clearing", "1005", "resigned"),
}


def routes(book):
    found = [Route("/api/v1/members/1001/statuses/", EVERYONE - ELSEWHERE, ELSEWHERE)]
    for act, (who, code, status) in ACTS.items():
        book.load("members", f"{code},Test Trader {code},trading,3001")
        member, stamp = Member.objects.get(code=code), Stamp("test", clock.now())
        set_status(member=member, status=status, reason="A test", stamp=stamp)
        url = f"/members/{code}/{act}/"
        found += [Route(url, {who}), Route(f"/api/v1{url}", {who}, body={"reason": "A test"})]
    return found
