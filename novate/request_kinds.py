"""Uploads that one person alone must not load: they hand out roles, or credit collateral."""

from contextlib import AbstractContextManager

from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from core.exports import Sheet
from core.long_work import beside_market
from core.models import Upload
from core.permissions import Permission
from members.models import User


class UploadApproval(Kind):
    def summary(self, request: Request) -> str:
        counts = request.details["findings"]["counts"]
        return f"{request.details['file']}: {counts['added']:,} new, {counts['changed']:,} changed"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        mapping = [("Mapping", details["mapping"])] if details.get("mapping") else []
        notes = [("Note", note) for note in details["findings"]["notes"]]
        return [("File", details["file"]), *mapping, *notes]

    def lines(self, request: Request) -> Sheet:
        findings = request.details["findings"]
        return Sheet("lines", findings["columns"], findings["rows"])

    def effect(self, request: Request, viewer: User) -> Sheet:
        counts = request.details["findings"]["counts"]
        return Sheet("effect", list(counts), [list(counts.values())])

    def approving(self) -> AbstractContextManager[None]:
        return beside_market()

    def carry_out(self, request: Request, approval: Approval) -> None:
        # Every process reads the kinds, and only this step needs the file reader.
        from novate.office.uploads import load_upload

        upload = Upload.objects.get(pk=request.details["upload"])
        load_upload(upload=upload, stamp=approval.user.stamp(approval.at))


@register
class UsersUpload(UploadApproval):
    code = "users_upload"
    title = "Upload of users"
    asked_with = decided_with = Permission.APPROVE_USERS
    seen_with = Permission.VIEW_HOUSE


@register
class CollateralUpload(UploadApproval):
    code = "collateral_upload"
    title = "Upload of collateral"
    asked_with = decided_with = Permission.APPROVE_COLLATERAL
    seen_with = Permission.VIEW_HOUSE
