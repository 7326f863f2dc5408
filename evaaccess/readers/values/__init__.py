"""The last stage: the columns that are samples become numbers."""
