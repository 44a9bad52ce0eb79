"""The pass template, which is what one revolution sees, and the lattice on which it repeats.

Both methods start from here. See "One pass, translated" in kernels/README.md.

`lobes` holds the finished template, and `draw` chooses one of three routines to draw it:
`outline_cone`, `outline_approach` or `outline_traced`. Each of them takes the same steps:

1. Take samples across the pass (`samples`), and add more where they are needed (`refinement`).
2. Join the samples into an outline (`sampled_lobes`).
3. Divide the outline into lobes (`outline`).
"""
