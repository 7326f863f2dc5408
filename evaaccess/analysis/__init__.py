"""Labelled analysis, in stages: record → sample → fit → answers → diagnostics."""
