"""The packages that have pages, in `web/urls.py`, and routes of the API, in `api/urls.py`."""

WITH_ROUTES = (
    "contracts",
    "members",
    "approvals",
    "approvals.users",
    "accounts",
    "clearing",
    "clearing.moves",
    "clearing.wholesale",
    "margin",
    "margin.collateral",
    "margin.live",
    "matching",
    "matching.interventions",
    "settlement",
    "settlement.busts",
    "settlement.corrections",
    "settlement.deliveries",
    "novate.office",
    "novate.operations",
    "novate.search",
)
