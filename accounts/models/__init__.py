from accounts.models.accounts import Account, Category
from accounts.models.collateral import Asset, CollateralDeposit
from accounts.models.ledger import JournalEntry, LedgerAccount, Posting

__all__ = [
    "Account",
    "Asset",
    "Category",
    "CollateralDeposit",
    "JournalEntry",
    "LedgerAccount",
    "Posting",
]
