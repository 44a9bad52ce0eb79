"""What this machine offers: its cores, memory and disk, and Numba's pool of threads."""
