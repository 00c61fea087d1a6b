"""Block, EFP and EFS trades, which two members agree away from the order book.

Writes:
- `services`: reports one, as a request.
- `request_kinds`: its confirmation and approval, and booking it.
- `sizes`: which kinds a product offers, and from how many lots.

Only reads:
- `deals`: what was agreed, and the checks that it has to pass.
- `bars`: whether a halt of the instrument or a stop on a member stands in its way.
- `reading`: reported trades as one user may read them.

Declares:
- `models`: minimum sizes, and which trade a request became.
"""
