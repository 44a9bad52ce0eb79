"""One spelling for what can be written in many."""

import re

# Full-width forms, and the digits of Arabic, Persian and Devanagari. NFKC would also make 10² into
# 102.
_AS_ASCII = {
    ord("\N{MINUS SIGN}"): "-",
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **{zero + digit: str(digit) for zero in (0x660, 0x6F0, 0x966) for digit in range(10)},
}


def tidy(text: str) -> str:
    """Return the text stripped, in lower case, and with ASCII for other keyboards' characters.

    The characters replaced are full-width forms, the minus sign and the digits of some scripts.
    """
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    return text.strip().lower()


def key_name(text: str) -> str:
    """Return a key or a column's header in one spelling, whatever its case and its separators."""
    return re.sub(r"[\s_-]+", "_", tidy(text))


def exact_text(number: float) -> str:
    """Return text that reads back as exactly this number. A whole number has no point."""
    return repr(float(number)).removesuffix(".0")


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 site" or "2,000 sites"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
