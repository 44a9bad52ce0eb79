"""A job: its design and axes, the kernels that it needs, and a guess at its cost."""
