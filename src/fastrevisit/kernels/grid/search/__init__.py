"""The search of a band or a region for its longest wait, tile by tile."""
