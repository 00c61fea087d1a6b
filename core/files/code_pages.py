"""Tells Western European text from Arabic, and declines to guess at anything else.

Statistical detectors need prose, and these files hold a few names. So a code page is taken
only where every word is well formed in it.
"""

import re
from collections.abc import Sequence

import charset_normalizer

from core.files.problems import quoted
from core.files.source import Source
from core.refusals import Refusal

WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French, Dutch
    "äöüßé",  # German
    "áéíñóúüºª",  # Spanish
    "àáâãçéêíóôõúºª",  # Portuguese
    "àèéìòù",  # Italian
    "åäæöøé",  # Nordic
)
# The same bytes in both code pages: no-break space, quotes, dashes and signs.
SIGNS = "\xa0\u2018\u2019\u201c\u201d\u201e\u2013\u2014\xb4«»…•·€£¥¢§©®™°±²³¼½¾\xd7"
ARABIC_WORD = re.compile("[\u0600-\u06ff\u200c-\u200f]+")
COMMONEST_ARABIC_LETTERS = "اليمونرتبةعدسهكفقحأ"
WORD = re.compile(rf"[^\x00-@\[-`{{-\x7f{SIGNS}]+")
SIGN_INSIDE_WORD = re.compile(r"[£¥¢§©±²³¼½¾][^\W\d]|[^\W\d][£¥¢§©±³¼½¾]")


def guess_code_page(source: Source, lines: Sequence[bytes], notes: list[str]) -> str:
    sample = b"\n".join(lines)
    for encoding, name, fits in (
        ("cp1252", "Western European", _is_western),
        ("cp1256", "Arabic", _is_arabic),
    ):
        text = sample.decode(encoding, "replace")
        words = [word for word in WORD.findall(text) if not word.isascii()]
        if not SIGN_INSIDE_WORD.search(text) and fits(words):
            example = f", as in {quoted(words[0])}" if words else ""
            notes.append(
                f"{source.name} is not UTF-8 and was read as {encoding} ({name}){example}. "
                "If that is wrong, give --encoding."
            )
            return encoding
    likeliest = charset_normalizer.from_bytes(sample).best()
    raise Refusal(
        "unknown_encoding",
        f"{source.name} is not UTF-8, and its encoding cannot be told for certain. "
        "Save it as UTF-8, or give --encoding: cp1252 is Western European and cp1256 Arabic"
        + (f"; this may be {likeliest.encoding}." if likeliest else "."),
        [f"line {_first_line_beyond_ascii(source)}: {quoted(lines[0].decode(errors='replace'))}"],
    )


def _is_western(words: list[str]) -> bool:
    for word in words:
        accented = [letter for letter in word.lower() if not letter.isascii()]
        in_one_language = any(set(accented) <= set(alphabet) for alphabet in WESTERN_ALPHABETS)
        if not in_one_language or (
            len(accented) == len(word) and word.lower() not in ("à", "é", "è")
        ):
            return False
    return True


def _is_arabic(words: list[str]) -> bool:
    arabic = "".join(word for word in words if ARABIC_WORD.fullmatch(word))
    common = sum(letter in COMMONEST_ARABIC_LETTERS for letter in arabic)
    # cp1256 also holds the French letters.
    others = [word for word in words if not ARABIC_WORD.fullmatch(word)]
    return len(arabic) > 2 and common >= 0.6 * len(arabic) and _is_western(others)


def _first_line_beyond_ascii(source: Source) -> int:
    line_end = b"\n" if b"\n" in source.head else b"\r"
    line = 1
    for chunk in source.chunks():
        if found := re.search(rb"[\x80-\xff]", chunk):
            return line + chunk.count(line_end, 0, found.start())
        line += chunk.count(line_end)
    return line
