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

COLLATERAL = [
    (member, category, "USD", amount)
    for member, _, kind, _, _ in MEMBERS
    if kind == "clearing"
    for category, amount in (
        ("house", 2_000_000),
        ("segregated", 2_000_000),
        ("non-segregated", 1_000_000),
    )
]

# The most of its margin limit that each has used on the open day, in percent. 5001 has no limit.
LIMITS_USED = {"1001": 84, "50011": 94, "1002": 58, "50021": 76}
# Collateral is topped up until no more of it is in use than this.
COLLATERAL_USED = {"3001": 55, "3002": 66, "7001": 45}

_AT_A_CLEARER = {"SA": "super admin", "CRU": "risk user", "MA": "member admin"}
_AT_A_TRADER = {
    "SA": "super admin",
    "MA": "member admin",
    "TRU": "risk user",
    "TSU": "super trader",
    "TU": "trader",
    "TULA": "limited trader",
}
# Members with different clearers, so that a move between them shows in two statements.
GIVER, TAKER = "1001", "1002"
FIX_USER, DROP_COPY = f"{GIVER}_FIX", f"{GIVER}_COPY"

USERS = [
    ("OPS", "Demo clearing operations", "", "CLEARING"),
    ("OPS2", "Demo clearing operations, second approver", "", "CLEARING"),
    ("MARKET", "Demo market operations", "", "MARKET"),
    ("MARKET2", "Demo market operations, second approver", "", "MARKET"),
    ("RISK", "Demo risk desk", "", "RISK"),
    ("RISK2", "Demo risk desk, second approver", "", "RISK"),
    ("AUDITOR", "Demo auditor", "", "AUDITOR"),
    *(
        (f"{member}_{role}", f"Demo {words} of {member}", member, role)
        for members, roles in ((("3001",), _AT_A_CLEARER), ((GIVER, TAKER), _AT_A_TRADER))
        for member in members
        for role, words in roles.items()
    ),
    ("3002_CRU", "Demo risk user of 3002", "3002", "CRU"),
    ("7001_CRU", "Demo risk user of 7001", "7001", "CRU"),
    (FIX_USER, f"Demo FIX user of {GIVER}", GIVER, "TULA"),
    (DROP_COPY, f"Demo FIX drop copy of {GIVER}", GIVER, "TULA"),
]

# The accounts of its member that each kind of trader is granted.
GRANTS = {"TU": ("H1", "S1", "S2"), "TULA": ("N1",)}

# The simulator's traders, who have no password. 1001 is left to whoever tries the demo.
SIMULATED = [
    (f"{member}_SIM", f"Demo simulated trader of {member}", member, "TU")
    for member, _, kind, _, _ in MEMBERS
    if kind == "trading" and member != GIVER
]
SIMULATED_ACCOUNT = "H2"
WATCHED = ("DG", "DINR", "DWTI", "DICO")
