"""The tables of accounts, collateral and cash.

- `accounts`: accounts, their categories, and grants of their use.
- `collateral`: the assets, and each deposit or withdrawal.
- `ledger`: the double-entry cash ledger.
"""

from accounts.models.accounts import (
    USE_ACCOUNT,
    Account,
    Category,
    CategoryChange,
    CategoryChangeCalledOff,
    Grant,
)
from accounts.models.collateral import Asset, CollateralDeposit, ExpiryChange
from accounts.models.ledger import EarlierEntry, JournalEntry, LedgerAccount, Posting

__all__ = [
    "USE_ACCOUNT",
    "Account",
    "Asset",
    "Category",
    "CategoryChange",
    "CategoryChangeCalledOff",
    "CollateralDeposit",
    "EarlierEntry",
    "ExpiryChange",
    "Grant",
    "JournalEntry",
    "LedgerAccount",
    "Posting",
]
