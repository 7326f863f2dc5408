"""The second stage: text or a spreadsheet becomes columns of cells, with a row for each line."""
