"""Pinned designs: examining each in depth, and showing them side by side."""
