"""Accounts at a bank that does not exist."""

HOUSE_IBAN = "AE879990000000000000001"
SPARE_IBAN = "AE609990000000000000002"
IBANS = {
    ("3001", "house"): "AE589990000000000030011",
    ("3001", "segregated"): "AE319990000000000030012",
    ("3001", "non-segregated"): "AE049990000000000030013",
    ("7001", "house"): "AE569990000000000070011",
    ("7001", "segregated"): "AE299990000000000070012",
    ("7001", "non-segregated"): "AE029990000000000070013",
}
ROWS = (
    f",,{HOUSE_IBAN},TESTAEAD,Test Clearing House",
    *(f"{cm},{category},{iban},TESTAEAD,Clearer {cm}" for (cm, category), iban in IBANS.items()),
)
