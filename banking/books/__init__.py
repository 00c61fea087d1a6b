"""The ledger as people read it: accounts, entries and the trial balance."""
