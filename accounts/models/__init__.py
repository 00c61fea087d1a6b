from accounts.models.accounts import USE_ACCOUNT, Account, Category, Grant
from accounts.models.collateral import Asset, CollateralDeposit
from accounts.models.ledger import JournalEntry, LedgerAccount, Posting

__all__ = [
    "USE_ACCOUNT",
    "Account",
    "Asset",
    "Category",
    "CollateralDeposit",
    "Grant",
    "JournalEntry",
    "LedgerAccount",
    "Posting",
]
