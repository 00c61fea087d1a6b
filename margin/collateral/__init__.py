"""What clearing members have lodged, what it is worth, and what they are asked to pay.

Everything is kept by `Pool`: a clearing member's id and a category. For other packages:

- `holdings.read_covers(now=...)` values every pool, in a fixed number of queries.
- `valuation.Cover.counted(requirement)` is what counts against a requirement. It makes no query.
- `unpaid.unpaid_obligations()` is what each pool still has to pay in for settled days.
- `requirements.register_reader(reader)` puts fresher requirements in place of last night's.
"""
