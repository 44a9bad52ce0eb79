"""The smallest constellation that meets a requirement."""
