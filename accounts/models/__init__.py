from accounts.models.accounts import (
    USE_ACCOUNT,
    Account,
    Category,
    CategoryChange,
    CategoryChangeCalledOff,
    Grant,
)
from accounts.models.collateral import Asset, CollateralDeposit
from accounts.models.ledger import JournalEntry, LedgerAccount, Posting

__all__ = [
    "USE_ACCOUNT",
    "Account",
    "Asset",
    "Category",
    "CategoryChange",
    "CategoryChangeCalledOff",
    "CollateralDeposit",
    "Grant",
    "JournalEntry",
    "LedgerAccount",
    "Posting",
]
