"""The way in: from a pandas or xarray object to a record."""
