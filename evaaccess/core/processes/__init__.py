"""Peaks as a Poisson process: the r largest, changing rates, and several causes together."""
