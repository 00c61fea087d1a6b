"""Margin, limits and alerts through the day.

A `follower.Follower` holds the book in columns and values it. The risk worker keeps one for the
whole house, raises alerts from its figures and publishes them. Whoever finds none published, or
needs one member's in detail, makes a follower of its own, so every figure has the same arithmetic.

Writes:
- `worker`: the risk worker's loop.
- `figures`: everybody's figures at one moment, handed to pages through Redis.
- `interest`: a large book's open interest, handed to pages in the same way.
- `alerts`: raises, acknowledges and clears them.
- `samples`: points for the day's charts.
- `limits`: a clearing member's margin limits and stops for its trading members.
- `house`: the house's own, for any trading member or a whole clearing member.

Only reads:
- `in_force`: the limit that binds each member, and why any is stopped, whoever decided it.
- `follower`, `versions`: keep a book in step, and tell in one query whether anything changed.
- `book`, `marks`, `owners`: the lots held, the prices that value them, and whose they are.
- `option_marks`: risk arrays that follow the marks of their futures.
- `adjustments`: cash that busts and corrected prices will add to the run.
- `arrears`: each trading member's share of what its clearer has not yet paid in.
- `valuation`, `usage`: the margin of a whole book, and how much of each limit that uses.
- `reading`, `filters`: current figures for pages and the API, and filters for their lists.
- `breakdown`, `workings`: one member's figures in parts, and one holding's line by line.
- `headroom`: whether moves would push a member over its limit or its collateral.
- `gaps`: what a pool's figures leave out, or take from a price or rate that is stale.
- `rate_updates`: when spot rates are due, and which have not come.

Declares:
- `controlled`: loosening what the house has set, for a second person.
- `models`, `apps`: its tables, and the Django app.
"""
