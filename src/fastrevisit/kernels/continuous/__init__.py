"""The continuous method: every longitude at once, for passes that repeat on a lattice."""
