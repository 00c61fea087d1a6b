"""The demo's members, accounts and users. All of them are made up."""

MEMBERS = [
    ("3001", "Demo Falcon Clearing", "clearing", "", "yes"),
    ("3002", "Demo Oryx Clearing", "clearing", "", "no"),
    ("7001", "Demo Dhow Self-Clearing", "clearing", "", "no"),
    ("1001", "Demo Falcon Brokers", "trading", "3001", "yes"),
    ("50011", "Demo Pearl Trading", "trading", "3001", "no"),
    ("1002", "Demo Oryx Brokers", "trading", "3002", "no"),
    ("50021", "Demo Dune Commodities", "trading", "3002", "no"),
    ("5001", "Demo Dhow Trading", "trading", "7001", "no"),
]

ACCOUNTS = [
    (member, *account)
    for member, _, kind, _, _ in MEMBERS
    if kind == "trading"
    for account in (
        ("H1", "Demo house, head office", "house"),
        ("H2", "Demo house, branch", "house"),
        ("S1", "Demo segregated client 1", "segregated"),
        ("S2", "Demo segregated client 2", "segregated"),
        ("N1", "Demo client pool", "non-segregated"),
    )
]

USERS = [
    ("OPS", "Demo clearing operations", "", "CLEARING"),
    ("MARKET", "Demo market operations", "", "MARKET"),
    ("RISK", "Demo risk desk", "", "RISK"),
    ("AUDITOR", "Demo auditor", "", "AUDITOR"),
    ("3001_SA", "Demo clearing member admin", "3001", "SA"),
    ("1001_SA", "Demo trading member admin", "1001", "SA"),
]
