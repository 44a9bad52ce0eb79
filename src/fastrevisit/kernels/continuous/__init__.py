"""The continuous method: every longitude at once, for passes that repeat on a lattice.

See "The continuous method" in kernels/README.md. Read from the top down:

- `solve` is the worker. It draws each design's template, unless it can `reuse` the last, and lists
  its lobes in a `schedule`.
- `next_access` finds which access follows each lobe, at each of its longitudes. `losses` goes on
  from there, past the satellites that may fail.
- `results` turns those into a cell, by adding up `gaps` or `coverage` over the `window`.
- `places` does so for a site, or a region's stretches of the circle. It finds the `landings` of the
  gaps' `pieces` there, and from them the `worst_place` and the `place_totals`.
- `late_gaps` finds the requests that miss a deadline, and with `arcs` the places that never do.
  `late_ceiling` bounds those of the worst place.
"""
