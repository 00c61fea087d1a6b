"""One search box for everything that a user may see. It only reads.

- `finding`: trades, accounts, members, users, requests and busts, each by `visible_to`.
"""
