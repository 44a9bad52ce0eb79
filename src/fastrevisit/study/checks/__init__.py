"""Checks of a study's values together, once each has been parsed on its own."""
