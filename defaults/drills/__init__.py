"""Who would bear a default today. It stores nothing.

Only reads:
- `reading`: the waterfall for a given loss, or for a member's loss under a scenario.
"""
