"""The search in time, for designs whose passes change slowly through the window.

See "Searching in time" in kernels/README.md. Read from the top down:

- `solve` is called for one circle. `drawing` tries an ellipse's `inner_circle` for it, or else
  draws `keyframes` for the `shapes` of its lobes. `cells` writes each cell, and a site's `totals`.
- `search` finds the longest wait. It splits the window into *spans* of the lattice's steps, and
  keeps as `suspects` only those that could hold a longer wait than it has found.
- `following` bounds those waits. It follows one of the `scopes` through the `looks` that it surely
  gets at every step of a span, in the `daytimes` that are surely lit in those `seasons`.
"""
