"""The third stage: the table among the cells, with its header and without titles or totals."""
