"""Erroneous trades: a member's request to bust them, and the exchange's own interventions.

Writes:
- `asking`: judges trades against their ranges, and lodges form TB1.
- `deciding`: what staff and the benefiting member do with it.
- `execution`, `tasks`: carry a bust out, and move requests on as their deadlines pass.
- `documents`: those that staff ask for, and that a side sends.
- `fees`: charges or waives a request's fee.
- `trail`: records each step, and tells those whom it concerns.
- `ranges`: how wide each product's ranges are.
- `request_kinds`: the exchange cancels or inserts a trade or an order.

Only reads:
- `reference`, `zones`: where the market stood before the trade, and the ranges around that.
- `legs`: the other leg of a spread's trade.
- `nightly`: what the run has to wait for.
- `reading`, `printing`: a request as one user may read it, and as a PDF.

Declares:
- `controlled`: staff's steps in a bust, for a second person.
- `models`: its tables.
"""
