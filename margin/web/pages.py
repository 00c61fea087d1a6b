from core.permissions import Needed, Permission, admits
from core.web.pages import Page
from margin.what_if import MAY_ASK


class MarginPage(Page):
    """One of the family that shares a title and a row of tabs."""

    permission: Needed = Permission.VIEW_RISK
    title = "Initial margin"

    def offers_what_if(self) -> bool:
        return admits(MAY_ASK, self.user)
