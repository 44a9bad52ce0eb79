"""Orbits, footprints and the Sun, and the trigonometry under them."""
