"""The search in time, for designs whose passes change slowly through the window.

See "Searching in time" in kernels/README.md. Read from the top down:

- `solve` is called for one circle. It has the `shapes` of the lobes drawn, and writes the cells.
- `search` finds the longest wait. It splits the window into *spans* of the lattice's steps, and
  keeps only those that could hold a longer wait than it has found.
- `totals` adds up the other results, at sites.
- `following` gives both their waits. It follows some longitudes through the `looks` that they
  surely get at every step of a span, in the `daytimes` that are surely lit.
"""
