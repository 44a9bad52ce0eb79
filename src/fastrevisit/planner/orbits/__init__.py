"""Orbits as the kernels read them: resolved elements, a fleet's records and ephemerides."""
