"""What the name of a column says about it."""

import functools
import re
import unicodedata

_LONGEST = 500
_UNIT = (
    r"(?:[kcmdµμh]?m|[kmhg]?pa|[km]?n|[km]?[gwjl]|s|sec|h|hr|d|day|yr|min|in|ins|ft|kt|kts|kn|mb|"
    r"mbar|bar|cfs|cms|cumecs?|mph|kph|kmh|knots?|psi|ksi|ppm|ppb|feet|foot|inch(?:es)?|"
    r"(?:milli|centi|kilo)?met(?:re|er)s?|(?:[°º]|deg(?:rees?)?) ?[cfkt]?|celsius|fahrenheit|"
    r"kelvin|[cfk%$€£¥]|percent|days|hours|second|cubic|per|a?od|asl|"
    r"degrees?[_ ](?:east|north))"
    r"(?:(?:\^|\*\*)?-?[123]|⁻?[¹²³])?"
)
_UNITS = re.compile(rf"(?:0?\.0*1 ?)?{_UNIT}(?:[ /·.*]{_UNIT}){{0,4}}", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)\s*[(\[（]([^()\[\]]*)[)\]）]")

_TIME_PARTS = {
    "year": r"(?:(?:water|hydro\w*|calendar|climat\w+|flood) ?)?(?:years?|yr)|wy|yy|yyyy|season|"
    r"\w*jahr|annee|an|ano|anno|jaar|ar|rok|год|年|年份|年度",
    "month": r"month|mnth|mth|mon|mo|mm|m|monat|mois|mes|mese|maand|man[ae]d|miesiac|mesic|"
    r"kuukausi|месяц|月",
    "day": r"day|dd|dy|da|d|tag|jour|dia|giorno|dag|dzien|den|paiva|день|日",
    "day of year": r"doy|yday|jday|day of year|julian day",
    "hour": r"hour|hh|hr|hhmm|hrmn|stunde|heure|hora|ora|uur|time|uhrzeit|zeit|時",
    "minute": r"minute|min|mm|mn|mi",
    "second": r"second|sec|ss",
}
_DATE = re.compile(
    r"\b(?:date|dates|datetime|timestamp|fecha|yyyymm\w*|yearmonth|дата|日期|日付)\b"
    r"|^(?:mess )?datum\b|^(?:time|data|day|month|zeit|epoch)$"
)
_STATION = re.compile(
    r"(?:.* )?(?:stations?|site|stn|sta|gauge|gage|location|climate|buoy|estacion|pegel)"
    r" ?(?:id|no|nr|num|number|code|name)|(?:stations?|site|stn|gauge|gage|location|id|name|"
    r"estacion|estacao ?codigo|poste|num poste|staid|wban|usaf|wmo|wmo id)|"
    r"(?:code|codigo|codice|cod) ?(?:station|site|estacion|estacao|stazione)|"
    r"(?:stations?|messstellen?|pegel) ?(?:nummer|nr)"
)
_CODE = re.compile(
    r"(?:.* )?(?:flags?|quality|qual|qualifier|qc|qa|qf|qflag|cd|codes?|sym|symbol|status|grade|"
    r"ind|id|attributes)|(?:qn|qualitaets?|qualitat|quality|flag|qc)\b.*|param|parameter|eor|rank|"
    r"souid|q [a-z]{2}|\w+status|nivel ?consistencia|no|nr|row|w[tv]\d\d|fmtm|pgtm|"
    r"period over which .*|days of accumulation .*|rsk?f|frshtt|o or i|expver|"
    r"(?:interpolation )?type|"
    r"(?:code|codigo|codice) .*|statut|qualification|qualite|methode|continuite|kvalit\w+|calidad|"
    r"grado|nivel ?aprobacion|korrigert|kontrollert|.*(?:品質情報|均質番号|現象なし情報)"
)
_FLAG = re.compile(
    r"(?:.* )?(?:flags?|quality|qual|qualifiers?|qc|qa|qf|qflag|cd|code|sym|symbol|\w*status|grade)"
    r"(?: \d+)?|(?:q|qn|qualitaets?|qualitat|quality|flag|qc) .*"
)
_COUNT = re.compile(
    r"(?:n|no|nr|num|number|count)(?: of)? ?"
    r"(?:obs\w*|values|samples|readings|records|valid|missing)"
    r"|n|n ?days|no days|(?:.* )?(?:count|cnt|completeness)|count nu|"
    r"missing days|days missing|anzahl.*"
)
_VARIABLE = re.compile(r"(?:param|parameter|variable|element)(?: (?:code|cd|name|id|parametre))?")
_REVISION = re.compile(
    r"modif|updated|\bupdate\b|last ?(?:update|change|edit)|edited|revis|retriev|download|"
    r"\bexport|publi[sc]|insert|approv|geandert|aktualis|mise a jour|actualiza"
)
_COUNTER = re.compile(
    r"|[nikt]|num|number|index|idx|obs|observation|sample|specimen|test|run|step|event|order|day|"
    r"record|unnamed \d+"
)
_PLACE = re.compile(
    r"(?:(?:dec|station|site|stn) )?"
    r"(?:lat|latitude|lon|long|lng|longitude|easting|northing|elevation|elev|altitude)"
    r"(?: (?:dd|deg|va|n|e|north|east|west))?"
)
_POSITION = re.compile(
    r"(?:utm |lambert |coord )?[xy](?: (?:km|m|utm|coord\w*))?|lamb[xy]|alti?|altitud|"
    r"(?:altitude|elev\w*) \w+"
    r"|(?:drainage |catchment )?area(?: \w+)?|breite|lange|rechtswert|hochwert|latitud|longitud"
)
_UNIT_NAME = re.compile(
    r"units?(?: of measure\w*)?|\w*einheit|unites?|unidad(?:es|e)?|unita|eenheid|enhet"
)
_METADATA_KEY = re.compile(
    rf"{_UNIT_NAME.pattern}|threshold|"
    r"(?:record )?period|missing(?: \w+){0,2}|no ?data(?: value)?|source|exported|created|"
    r"time ?zone|parameter|variable|(?:catchment |drainage )?area"
)
_SUMMARY = re.compile(
    r"(?:(?:grand|sub|annual|overall|long term|period) ?)?"
    r"(?:totals?|totale|all years|sum|mean|average|avg|median|max|maximum|min|minimum|count|n|"
    r"sd|std|stdev|std dev|st dev|standard deviation|variance|skew|skewness|"
    r"summe|gesamt|mittel|mittelwert|"
    r"durchschnitt|moyenne|somme|media|promedio|suma|totaal|gemiddelde|итого|合计|合計|平均)"
    r"(?: (?:of .*|all.*|values?|\d{4} \d+))?"
)


@functools.lru_cache(maxsize=4096)
def words(name: str) -> str:
    """A name without its letter case, accents and punctuation, for comparing."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST].casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def stem(name: str) -> str:
    """The words of a name, less anything in brackets at its end."""
    found = _BRACKETED.fullmatch(name[:_LONGEST])
    return words(found[1] if found and found[1] else name)


def is_unit(text: str) -> bool:
    """Whether the text is a unit of measure."""
    return len(text) < 40 and _UNITS.fullmatch(text) is not None


def unit_in(name: str) -> str:
    """The unit in a name such as "Flow (m3/s)", or an empty string."""
    found = _BRACKETED.fullmatch(name[:_LONGEST])
    stated = found[2].strip() if found else ""
    return next(filter(is_unit, (re.sub(r"^(?:in|en|em) (?=.)", "", stated), stated)), "")


def is_part(name: str, part: str) -> bool:
    """Whether a name may be that of the year, month, day, hour and so on."""
    return re.fullmatch(_TIME_PARTS[part], stem(name)) is not None


def is_date_name(name: str) -> bool:
    """Whether a name may be that of a date."""
    return _DATE.search(stem(name)) is not None


def is_station(name: str) -> bool:
    """Whether the column says where a value was measured."""
    return _STATION.fullmatch(words(name)) is not None


def is_code(name: str) -> bool:
    """Whether the column holds quality codes or other bookkeeping."""
    return _CODE.fullmatch(stem(name)) is not None


def is_flag(name: str) -> bool:
    """Whether the column may say how far a value can be trusted."""
    return _FLAG.fullmatch(stem(name)) is not None and not (is_station(name) or is_variable(name))


def is_unit_name(name: str) -> bool:
    """Whether the column states the unit of another."""
    return _UNIT_NAME.fullmatch(words(name)) is not None


def is_count(name: str) -> bool:
    """Whether the column may count the observations behind a value."""
    return _COUNT.fullmatch(stem(name)) is not None


def is_variable(name: str) -> bool:
    """Whether the column says which quantity a row holds."""
    return _VARIABLE.fullmatch(words(name)) is not None


def is_revision(name: str) -> bool:
    """Whether a date of this name tells when the row was edited, and not when it was observed."""
    return _REVISION.search(words(name)) is not None


def is_position(name: str) -> bool:
    """Whether the column describes the station, provided that it is constant there."""
    return _POSITION.fullmatch(stem(name)) is not None


def is_metadata_key(name: str) -> bool:
    """Whether a line that begins so describes the record, as in "Unit, mm"."""
    return _METADATA_KEY.fullmatch(stem(name)) is not None or is_place(name)


def is_counter(name: str) -> bool:
    """Whether a column of this name that runs 1, 2, 3 only numbers the rows."""
    return _COUNTER.fullmatch(words(name)) is not None


def is_place(name: str) -> bool:
    """Whether the column may be a coordinate of the station."""
    return _PLACE.fullmatch(stem(name)) is not None


def is_summary(label: str) -> bool:
    """Whether a row with this label is a total, an average or the like."""
    return _SUMMARY.fullmatch(stem(label)) is not None
