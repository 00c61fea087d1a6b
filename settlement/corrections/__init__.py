"""Corrections to settled prices, and adjustments: the cash that they and busts add to a run.

Writes:
- `request_kinds`: the request to correct a price.
- `services`: plans a correction, shows its effect, and books it.
- `adjustments`: books cash for the next run to post.
- `manual`: refunds, penalties and interest that staff book by hand.
- `controlled`: the repairs that take a second person.

Only reads:
- `prices`: what a settled price stands at now, and which others follow it.
- `differences`: what a correction changes in two days' variation margin.
- `at_risk`: what live risk is told of adjustments.
- `reading`, `workings`: the lists, and one adjustment step by step.
- `audit`: the audit's checks of adjustments.

Declares:
- `models`, `apps`: its tables, and the Django app.
"""
