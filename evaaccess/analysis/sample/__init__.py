"""Which values are fitted, and how many of them come in a year."""
