"""The forms that ask the exchange for a user, a role or a password.

Writes:
- `lodging`: lodges any of them.
- `kind`: what they have in common.
- `traders`: form 16.1, a new trader.
- `roles`: forms 16.2 and 16.3, senior roles.
- `resets`: form 16.7, a password that the member's admin cannot reset.
"""
