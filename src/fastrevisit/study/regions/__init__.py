"""Regions: bands, boxes, outlines and the land."""
