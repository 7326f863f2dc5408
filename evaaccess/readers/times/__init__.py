"""The fourth stage: the columns of a table that hold the time become its index."""
