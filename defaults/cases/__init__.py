"""A member's default, from its declaration to the last recovery.

Declares:
- `models`: the case, and all that was done in it.

Writes:
- `controlled`: the steps, each of which takes two people.
- `acting`: what every step shares: the lock, the case's state, and telling people.
- `declaring`: declares a default, or withdraws a mistaken one.
- `applying`: pays a category's pay-ins from its own USD, ahead of a port.
- `porting`, `request_kinds`: ports an account or a member, once the new clearer has accepted.
- `market`: closes positions in the market.
- `auctions`, `bidding`: a sealed auction, and a member's own bids in it.
- `amends`: keeps a winner to the price that it bid on, when that is corrected.
- `receipts`: sales of collateral and recoveries, and undoing one.
- `losses`: applies the waterfall to what is unpaid.
- `posting`: charges the layers beyond collateral, and gives back to them.
- `closing`: calls the refill, closes the case, and reopens it.

Only reads:
- `book`: what the defaulter still holds, owes and is owed.
- `lots`: what an auction offers.
- `bearing`: who has borne how much, and what each can still be asked for.
- `progress`: which steps are done, and which is next.
- `sight`: a default as one user may read it.
- `guards`: what a default forbids elsewhere.
- `audit`: the audit's checks of each default.
"""
