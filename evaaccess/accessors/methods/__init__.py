"""The accessor's methods, by subject."""
