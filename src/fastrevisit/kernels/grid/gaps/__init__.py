"""Turning accesses into gaps, and adding those to each site's totals."""
