"""The search for a band's worst latitude, which guides either method from circle to circle."""
