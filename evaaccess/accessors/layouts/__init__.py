"""The way back: from labelled results to the caller's own types."""
