"""Quality flags in a column of their own, and which of them condemn a value."""

import itertools
import re
from collections.abc import Collection

import numpy as np

from evaaccess.readers.cells.factors import Kind, Mask
from evaaccess.readers.notation import column_names
from evaaccess.readers.table.text_table import TextColumn

_CONDEMNS = re.compile(
    r"(?:[\w ]* or )?(?:do not use|missing|invalid|erroneous|wrong|bad|rejected|failed|improbable|"
    r"null|fehlerhaft|ungültig|invalide|inválido)(?: value| data)?",
    re.IGNORECASE,
)
_DOUBTS = re.compile(r"suspect|doubtful|dubious|questionable|poor|duvidoso|douteu|dudoso", re.I)
_ABOUT_FLAGS = re.compile("flag|quality|status", re.IGNORECASE)
_LISTED = re.compile(r"([A-Za-z]|\d{1,3}) *[-=:] *([^\W\d].*)")
_ENTRY = re.compile(
    r"(?<![\w.-])['\"]?([A-Za-z]|\d{1,3})['\"]? ?[=:] ?['\"]?([^\W\d][^\d;,'\"()=:]*)"
)


def flag_columns(
    samples: list[TextColumn], columns: list[TextColumn]
) -> dict[str, list[TextColumn]]:
    """For each sample the columns that flag it: by name, else by place, else those of the row."""
    names = {column_names.stem(sample.name): sample.name for sample in samples}
    found: dict[str, list[TextColumn]] = {sample.name: [] for sample in samples}
    loose, last = [], ""
    for column in columns:
        if column.name in found:
            last = column.name
        elif column_names.is_flag(column.name) or (last and _is_unnamed_text(column)):
            subject = re.sub(
                r"^(?:q|qc|flag|quality) | ?status$| \S+$",
                "",
                column_names.stem(column.name),
                count=1,
            )
            if subject in names:
                found[names[subject]].append(column)
            elif not any(
                column_names.stem(other.name) == subject for other in columns if other is not column
            ):
                loose.append((last, column))
    one_for_each = len({before for before, _ in loose}) > 1
    for before, column in loose:
        for name in [before] if one_for_each and before else found:
            found[name].append(column)
    return found


def _is_unnamed_text(column: TextColumn) -> bool:
    return not column.named and not column.cells.count(Kind.FIGURE)


def flag_meanings(preamble: list[str], column: str = "") -> dict[str, str]:
    """A legend such as "0='valid'; 9='missing'": that of the column, or else any of flags."""
    own = [line for line in preamble if column and column in line]
    lines = own or [line for line in preamble if _ABOUT_FLAGS.search(line)]
    entries = [entry for line in lines for entry in _ENTRY.findall(line)]
    if not entries or not own:
        entries += _listed(preamble)
    return {code: meaning.strip() for code, meaning in entries}


def _listed(preamble: list[str]) -> list[tuple[str, str]]:
    """The entries that stand a line each below a heading about flags, if there is one such list."""
    lists = []
    for k, line in enumerate(preamble):
        if _ABOUT_FLAGS.search(line) and not _LISTED.fullmatch(line):
            entries = itertools.takewhile(bool, map(_LISTED.fullmatch, preamble[k + 1 :]))
            lists.append([(entry[1], entry[2]) for entry in entries if entry])
    lists = list(filter(None, lists))
    return lists[0] if len(lists) == 1 else []


def condemns(meaning: str) -> bool:
    """Whether a flag with this meaning says that the number is no value."""
    return _CONDEMNS.fullmatch(meaning) is not None


def doubts(meaning: str) -> bool:
    """Whether a flag with this meaning says that the number may be wrong."""
    return _DOUBTS.match(meaning) is not None


def flagged(flags: TextColumn, marks: Collection[str]) -> Mask:
    """The rows that bear one of the marks, alone or in a list such as "A:e"."""
    if not marks:
        return np.zeros(len(flags.cells), bool)
    return flags.cells.where(lambda text: {text, *re.findall(r"[^\s,;:]+", text)} & set(marks))
