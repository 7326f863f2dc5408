"""Which of the tables in a file is read."""

from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextTable


def choose_table(tables: list[TextTable], number: int | None) -> TextTable:
    """The table with that number, or the only one, or one that dwarfs the rest."""
    if not tables or not len(tables[0].lines):
        raise ReadError(
            "The file has no rows of numbers. Check that the export holds the data, "
            "or give its layout with separator= and header=."
        )
    if number is None and len(tables) == 1:
        return tables[0]
    if number is not None and 1 <= number <= len(tables):
        return tables[number - 1]
    choices = {f"table={k} for {table}": table for k, table in enumerate(tables, start=1)}
    largest = max(tables, key=lambda table: len(table.lines))
    others = {choice: table for choice, table in choices.items() if table is not largest}
    if number is None and all(_dwarfs(largest, table) for table in others.values()):
        largest.notes.insert(
            0, f"The largest of {len(tables)} tables was read. Pass {listing(others, most=4)}."
        )
        return largest
    raise ReadError(
        f"The file holds {len(tables)} table{'s' * (len(tables) > 1)}. Pass {listing(choices)}."
    )


def _dwarfs(table: TextTable, other: TextTable) -> bool:
    """Ten times the rows will do; or three times, beside a few lines of the preamble."""
    in_preamble = len(other.lines) <= 3 and other.lines[-1] < table.lines[0]
    return len(table.lines) >= (3 if in_preamble else 10) * len(other.lines)
