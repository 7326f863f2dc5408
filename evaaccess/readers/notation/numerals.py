"""How one number is spelled: signs, decimal and thousands marks, flags, and marks for no value."""

import re
import unicodedata
from typing import NamedTuple

from evaaccess.readers.notation.column_names import is_unit

TRACES = frozenset({"t", "tr", "tr.", "trace", "traces", "spur", "ip"})  # Ip: inapreciable
_MARK_LISTS = (
    "na, n/a, n.a., n.a, nan, -nan, <na>, nat, null, none, mm, m, miss, missing, nd, n.d., n/d",
    "nr, no data, nodata, gap, x, \\n, not available, no value, no record",
    "#n/a, #nv, #value!, #div/0!, #ref!, #num!, #name?, #null!, #wert!, #valeur!, #n/d, #n/b",
    "k.a., n.v., n.b., lücke, luecke, fehlt, fehlend, fehlwert, ausfall, keine daten, kein wert",
    "lacune, manquant, manquante, manque, mq, absent, indisponible, pas de données",
    "sin dato, sin datos, s/d, s.d., nulo, falta, faltante, ausente, sem dados, falha",
    "mancante, assente, lacuna, ontbreekt, ontbrekend, geen data, hiaat, saknas, mangler, puuttuu",
    "brak, brak danych, chybí, hiányzik, нет данных, пропуск",
    "ice, eqp, ssn, bkw, dis, rat, mnt",  # USGS: why there is no value
)
_MARKS = frozenset(", ".join(_MARK_LISTS).split(", "))
_SYMBOLS = re.compile(r"[-–—−*?./]+|--:--(?::--)?")
_RULE = re.compile(r"|[-=_:+ ]{4,}")
_PLAIN = re.compile(r"[-+]?\d[-\d.,:/ T+]*Z?|[-+]?inf(?:inity)?", re.IGNORECASE)
_ALL_PLAIN = re.compile(r"(?:-?[0-9][-0-9.,:/ T+]*+Z?\0)*+")
# The commonest numbers: whole, or with a point that cannot mark thousands.
_SIMPLE = re.compile(r"-?[0-9]+(\.(?:[0-9][0-9]?|[0-9]{4,}))?")
_FLAGGED = re.compile(
    r"(?P<before>[<>≤≥~≈*]=?|(?:about|approx|approximately|circa|ca|c|est)\b\.?|[eE](?=\d))? ?"
    r"(?P<digits>[-+]?(?:\d+(?:[.,'’ ]\d+)*\.?|[.,]\d+)(?:[eEdD][-+]?\d+)?)"
    r" ?(?P<after>[^\d.,-].*)?"
)
_CURRENCY_FIRST = re.compile(r"^(-?)([$€£¥]) ?(.+)")
_FLAG = re.compile(r"[(\[]?(?:[A-Za-z]{1,2}|[Ee]st\.?|estimated)[)\]]?|[*†‡#?^+!]+")
# These change what the number means, or make it a name such as "24 h".
_NOT_FLAGS = re.compile(r"[kK]|bn|h|hr|hrs|hours?|d|days?|min|yrs?|years?")
_GROUPED = {
    ".": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:,\d\d)*(?:[,'’ ]\d{3})+|\d*)(?:\.\d*)?(?:e.+)?"),
    ",": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[.'’ ]\d{3})+|\d*)(?:,\d+)?(?:e.+)?"),
}


class Numeral(NamedTuple):
    """A number read with a decimal point and with a decimal comma; None where impossible."""

    with_point: float | None
    with_comma: float | None
    flag: str = ""
    unit: str = ""


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or part of a ruled line."""
    return _RULE.fullmatch(text) is not None


def is_mark(text: str) -> bool:
    """Whether a cell stands for a missing value or a trace. Small m and mm are units."""
    lower = text.lower()
    return (lower in _MARKS or lower in TRACES or bool(_SYMBOLS.fullmatch(text))) and (
        text not in ("m", "mm")
    )


def are_plain(texts: list[str]) -> bool:
    """Whether all are made of figures alone, which is much faster to tell of many at once."""
    return _ALL_PLAIN.fullmatch("\0".join(texts) + "\0") is not None


def is_numeral(text: str) -> bool:
    """Whether a cell is made of figures. E12 may be a name, so that does not count here."""
    return bool(_PLAIN.fullmatch(text)) or (text[:1] not in "eE" and read_numeral(text) is not None)


def read_numeral(text: str) -> Numeral | None:
    """Both readings of a number, and whatever is attached to it."""
    if found := _SIMPLE.fullmatch(text):
        return Numeral(float(text), None if found[1] else float(text))
    if not text.isascii():
        # Full-width digits and special spaces are made plain; a superscript is not a digit.
        text = "".join(c if c in "¹²³" else unicodedata.normalize("NFKC", c) for c in text)
        text = re.sub("^[−–]", "-", text)
    found = _FLAGGED.fullmatch(_CURRENCY_FIRST.sub(r"\1\3 \2", text))
    if not found:
        return None
    before, digits, after = found.groups("")
    unit = after if is_unit(after) and (len(after) > 1 or after in "m%$€£¥") else ""
    if _NOT_FLAGS.fullmatch(after) or (after and not unit and not _FLAG.fullmatch(after)):
        return None
    digits = digits.lower().replace("d", "e")
    readings = _value(digits, "."), _value(digits, ",")
    if readings == (None, None):
        return None
    return Numeral(*readings, flag=before + ("" if unit else after), unit=unit)


def _value(digits: str, decimal: str) -> float | None:
    if not _GROUPED[decimal].fullmatch(digits):
        return None
    return float(re.sub(rf"[^-+\de{decimal}]", "", digits).replace(",", "."))
