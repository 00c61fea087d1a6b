"""Mumbai's built-in calendar: the days on which no reference rate for the rupee comes out.

Public lists of holidays miss elections and moved feasts, and have days on which the banks work. So
the past is as the RBI and FBIL published, and only later days come from such lists.
"""

from datetime import date, timedelta

RECORD_FROM, RECORD_TO = date(2001, 1, 1), date(2026, 3, 30)
_SATURDAY = 5
# The banks have always worked on it, though the state lists it.
_NO_BANK_HOLIDAY = "Janmashtami"
# The month and day of each weekday that had no rate.
_WITHOUT_A_RATE = {
    2001: "0126 0219 0221 0306 0326 0402 0405 0406 0413 0501 0507 0605 0815 0821 0822 1002 1026 "
    "1114 1116 1130 1217 1225",
    2002: "0312 0325 0329 0401 0425 0501 0815 0910 0930 1002 1015 1104 1119 1225",
    2003: "0213 0314 0318 0401 0402 0411 0414 0415 0418 0501 0515 0516 0815 0930 1002 1126 1225",
    2004: "0126 0202 0218 0302 0330 0401 0409 0414 0426 0504 0820 0930 1013 1022 1112 1115 1126",
    2005: "0121 0126 0308 0325 0401 0414 0418 0422 0523 0727 0728 0815 0907 0930 1012 1101 1115",
    2006: "0111 0126 0209 0315 0330 0406 0411 0414 0501 0815 1002 1024 1025 1225",
    2007: "0101 0126 0130 0201 0216 0319 0327 0402 0406 0501 0502 0815 0820 1002 1109 1221 1225",
    2008: "0306 0320 0321 0401 0414 0417 0418 0501 0519 0815 0819 0903 0930 1002 1009 1021 1028 "
    "1030 1113 1127 1209 1225",
    2009: "0108 0126 0220 0223 0310 0311 0327 0401 0403 0407 0410 0414 0430 0501 0819 0921 0928 "
    "0930 1002 1013 1019 1102 1225 1228",
    2010: "0126 0212 0301 0316 0324 0401 0402 0414 0527 0819 0910 0930 1105 1117 1217",
    2011: "0126 0216 0302 0401 0404 0412 0414 0422 0517 0815 0819 0831 0901 0930 1006 1026 1027 "
    "1107 1110 1206",
    2012: "0126 0216 0220 0308 0323 0402 0405 0406 0501 0815 0820 0919 1002 1024 1026 1113 1114 "
    "1128 1225",
    2013: "0125 0219 0327 0329 0401 0411 0419 0424 0501 0809 0815 0909 1002 1016 1104 1115 1225",
    2014: "0114 0219 0227 0317 0331 0401 0408 0414 0418 0424 0501 0514 0729 0815 0818 0829 1002 "
    "1003 1006 1015 1023 1024 1104 1106 1225",
    2015: "0126 0217 0219 0306 0401 0402 0403 0414 0501 0504 0818 0917 0925 1002 1022 1111 1112 "
    "1125 1224 1225",
    2016: "0126 0219 0307 0324 0325 0401 0408 0414 0415 0419 0706 0815 0817 0905 0913 1011 1012 "
    "1031 1114 1212",
    2017: "0126 0221 0224 0313 0328 0404 0414 0501 0510 0626 0815 0817 0825 1002 1019 1020 1201 "
    "1225",
    2018: "0126 0213 0219 0302 0329 0330 0402 0430 0501 0815 0817 0822 0913 0920 1002 1018 1107 "
    "1108 1121 1123 1225",
    2019: "0219 0304 0321 0401 0417 0419 0429 0501 0605 0812 0815 0902 0910 1002 1008 1021 1028 "
    "1112 1225",
    2020: "0219 0221 0310 0325 0401 0402 0406 0410 0414 0501 0507 0525 1002 1030 1116 1130 1225",
    2021: "0126 0219 0311 0329 0401 0402 0413 0414 0421 0513 0526 0721 0816 0819 0910 1015 1019 "
    "1104 1105 1119",
    2022: "0126 0207 0301 0318 0401 0414 0415 0503 0516 0809 0815 0816 0831 1005 1024 1026 1108",
    2023: "0126 0307 0322 0330 0404 0407 0414 0501 0505 0629 0815 0816 0919 1002 1024 1114 1127 "
    "1225",
    2024: "0122 0126 0219 0308 0325 0329 0401 0409 0411 0417 0501 0520 0523 0617 0717 0815 0918 "
    "1002 1101 1115 1120 1225",
    2025: "0219 0226 0314 0331 0401 0410 0414 0418 0501 0512 0815 0827 0908 1002 1021 1022 1105 "
    "1225",
    2026: "0115 0126 0219 0303 0319 0326",
}


def is_on_record(day: date) -> bool:
    return RECORD_FROM <= day <= RECORD_TO


def mumbai_holidays(year: int) -> dict[date, str]:
    public = _public_holidays(year)
    closed = {
        day: name
        for day, name in public.items()
        if day.weekday() >= _SATURDAY or not (is_on_record(day) or _is_working_feast(name))
    }
    for text in _WITHOUT_A_RATE.get(year, "").split():
        day = date(year, int(text[:2]), int(text[2:]))
        closed[day] = public.get(day, "No reference rate")
    return closed


def _public_holidays(year: int) -> dict[date, str]:
    import holidays  # slow to import, and most commands never get here

    # The state's list and the stock exchange's each miss days on which the banks close.
    return {
        date(year, 4, 1): "Annual closing of bank accounts",
        **holidays.financial_holidays("XBOM", years=year, language="en_US"),
        **holidays.country_holidays("IN", subdiv="MH", years=year, language="en_US"),
    }


def _is_working_feast(name: str) -> bool:
    return all(feast.startswith(_NO_BANK_HOLIDAY) for feast in name.split("; "))
