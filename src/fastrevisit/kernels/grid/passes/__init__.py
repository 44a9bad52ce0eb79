"""A design's passes, in series, and their templates as patches."""
