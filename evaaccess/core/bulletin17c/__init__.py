"""Bulletin 17C (England and others 2019), with the conventions of the USGS's PeakFQ 7.5.1.

Everything here works on log10 of the flow, and θ stacks its mean, variance and skew.
"""
