"""Intensity-duration-frequency curves. Durations are in hours, and periods in years."""
