"""Files as people keep them, read into rows, geometries and element sets.

Nothing here knows of parameters.
"""
