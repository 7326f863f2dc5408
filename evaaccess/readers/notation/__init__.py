"""How one cell is written: a number, a timestamp or the name of a column. Every stage asks here."""
