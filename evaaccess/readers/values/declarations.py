"""What the preamble declares about the values: their name, unit, scale and missing mark."""

import re
from dataclasses import replace

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.read_error import listing, quoted
from evaaccess.readers.table.text_table import TextColumn

UNAPPLIED_SCALE = "The file states a scale that was not applied"

_MISSING = (
    r"(?:missing|no ?_?data|invalid|fill ?_?value|null value|not available|fehlwert|fehlkennung|"
    r"fehlende|manquant|lacune|ausente|faltante|sin dato|mancant|ontbrekend|saknas|mangler)"
)
# A positive number must look like a sentinel, since "Missing values: 12" is a count.
_SENTINEL = (
    r"(?<![\w.,-])(-\d+(?:[.,]\d+)?(?:e\+?\d+)?|(?:9{2,}|[78]{4,})(?:[.,]\d+)?|32767)(?![\d-])"
)
_MISSING_MARKS = (
    re.compile(rf"{_MISSING}[^\d;]{{0,45}}?{_SENTINEL}", re.IGNORECASE),
    re.compile(
        rf"{_SENTINEL}['\"]? ?(?:[=:]|[a-z]+s(?: an?)?|for) ?['\"]?{_MISSING}", re.IGNORECASE
    ),
)
_UNIT_KEY = re.compile(
    r"(?:data ?type )?(?:units?(?: of measure\w*| name| symbol)?|"
    r"(?:ma(?:ß|ss))?einheit|unit[ée]s?|unidad(?:es|e)?|unità|eenheid|enhet)"
    r"\b[\s:=;,]+(.{1,40}?)[\s;,.]*",
    re.IGNORECASE,
)
_NAME_KEY = re.compile(
    r"(?:data ?type )?(?:parameter|param[èe]tre|par[áa]metro|variable|element|quantity|"
    r"exportzeitreihe|messgr[öo](?:ß|ss)e|grandeur|data set content)(?: name)?"
    r"\b[\s:=;,]+([^\W\d][^,;(\[]{0,40})",
    re.IGNORECASE,
)
_SCALE = re.compile(
    r"(?:(?<![\d.,])0[.,](?P<zeros>0{0,2})1|\b1/1(?P<tens>0{1,3})|"
    r"\b(?P<word>tenths?|hundredths?|zehntel|dixièmes?|décimas|tienden))"
    r"(?: of| de)?(?: an?)?[ -]?(?P<unit>.*)",
    re.IGNORECASE,
)
_STATED_IN = re.compile(r"(?:\b(?:in|en|em)\s+|[(\[])(?=([^()\[\],;]{1,40}))", re.IGNORECASE)
_RESOLUTION = re.compile(r"resolution|precision|accura|steps?\b|increments?|rounded|bucket", re.I)
_FACTOR = re.compile(r"scale[ _]?factor|multipl(?:y|ied) by|divided? by|\bfaktor\b", re.IGNORECASE)
_COLUMN_ENTRY = re.compile(
    r"col(?:umn|\.)? ?(\d{1,3})[\s:=-]+(.+?)(?: *\([^(]*=.*)?", re.IGNORECASE
)
_SYMBOLS = {"degrees celsius": "°C", "degrees c": "°C", "degree c": "°C", "c": "°C"}


def declared(
    columns: list[TextColumn], samples: list[str], preamble: list[str], notes: list[str]
) -> list[TextColumn]:
    """The columns as the preamble describes them.

    A line of a legend, such as "RR : rain in 0.1 mm", speaks of its own column. Any other line
    speaks of the one sample, if there is only one; but a missing mark holds for all.
    """
    legends = {column.name: _legend(column.name, preamble) for column in columns[:500]}
    general = [line for line in preamble if not any(line in own for own in legends.values())]
    marks = _missing_marks(general)
    described = []
    for column in columns:
        own = legends.get(column.name, [])
        column = replace(column, missing=(*column.missing, *marks, *_missing_marks(own)))
        if samples == [column.name]:
            column = _named(_with_unit(column, own, general, notes), general)
        elif column.cells.count(Kind.FIGURE):
            column = _with_unit(column, own, [], notes)
        described.append(column)
    if marks:
        notes.append(f"The file declares {listing(marks)} to be missing.")
    unscaled = [column.name for column in described if column.scale == 1 and column.name in samples]
    unheeded = [line for name in unscaled for line in legends.get(name, [])]
    unheeded += general if len(unscaled) == len(samples) else []
    notes += [unapplied(line) for line in unheeded if _states_scale(line)][:1]
    return described


def with_declared_names(columns: list[TextColumn], preamble: list[str]) -> list[TextColumn]:
    """Columns without a header take their names from lines such as "Column 3: Level (m)"."""
    names = {int(f[1]) - 1: f[2] for line in preamble if (f := _COLUMN_ENTRY.fullmatch(line))}
    if sorted(names) != list(range(len(columns))) or any(column.named for column in columns):
        return columns
    return [
        replace(column, name=names[k], unit=column_names.unit_in(names[k]), named=True)
        for k, column in enumerate(columns)
    ]


def unapplied(statement: str) -> str:
    """The note on a scale that the values were left in, which `read` also gives as a warning."""
    return f"{UNAPPLIED_SCALE}: {quoted(statement)}. Check the values, and scale them if need be."


def _legend(name: str, preamble: list[str]) -> list[str]:
    entry = re.compile(rf"(?:[\d\s.)-]*|.*: *){re.escape(name)}(?:\s*(?:[:=(\[]|- )|\s\s+\w)")
    return [line for line in preamble if name in line and entry.match(line)]


def _missing_marks(lines: list[str]) -> list[str]:
    found = (mark for line in lines for form in _MISSING_MARKS for mark in form.findall(line))
    return list(dict.fromkeys(found))


def _named(column: TextColumn, lines: list[str]) -> TextColumn:
    names = [found[1].strip() for line in lines if (found := _NAME_KEY.match(line))]
    return replace(column, name=names[-1], named=True) if names and not column.named else column


def _with_unit(
    column: TextColumn, own: list[str], general: list[str], notes: list[str]
) -> TextColumn:
    keyed = [(line, found[1]) for line in general if (found := _UNIT_KEY.fullmatch(line))]
    stated = [(line, text) for line in own for text in _STATED_IN.findall(line)]
    # In free text a bare unit may be that of the gauge's height, but a scale is that of the values.
    scaled = [(line, t) for line in general for t in _STATED_IN.findall(line) if _scale_in(t)]
    if column.scale != 1 or _scale_in(column.unit):
        return column
    for line, text in stated + keyed + scaled:
        if (scale := _scale_in(text)) and not _RESOLUTION.search(line):
            figures = column.cells.texts[column.cells.text_kinds == Kind.FIGURE]
            if any(re.search(r"[.,]\d*[1-9]", figure) for figure in figures):
                return column
            notes.append(
                f"{column.name} is stated in {text.strip()}, and was scaled to {scale[1]}."
            )
            return replace(column, scale=scale[0], unit=scale[1])
        if not column.unit and not scale and (unit := _unit_in(text)):
            column = replace(column, unit=unit)
    return column


def _unit_in(text: str) -> str:
    """The unit with which a phrase begins."""
    words = text.split()
    phrases = (" ".join(words[:count]).rstrip(".:") for count in range(min(len(words), 4), 0, -1))
    unit = next(filter(column_names.is_unit, phrases), "")
    return _SYMBOLS.get(unit.lower(), unit)


def _scale_in(text: str) -> tuple[float, str] | None:
    """The factor and the unit of a phrase such as "0.1 mm" or "tenths of a degree"."""
    found = _SCALE.match(text.strip())
    if not found or not (unit := _unit_in(found["unit"])):
        return None
    if found["word"]:
        return (0.01 if found["word"].lower().startswith("h") else 0.1), unit
    return 1 / 10 ** len(found["tens"] or found["zeros"] + "0"), unit


def _states_scale(line: str) -> bool:
    phrases = [*_STATED_IN.findall(line), *re.split("[:=]|^[Uu]nits? ", line)[1:]]
    seen = any(map(_scale_in, phrases)) or re.search(r"\b(?:tenths|hundredths)\b", line, re.I)
    seen = seen or re.search(r"(?:\bin |[(\[])0[.,]0*1 ?[^\d\s.,)]", line)
    return bool(_FACTOR.search(line) or (seen and not _RESOLUTION.search(line)))
