"""The places of a target: a region's samples and boundary, or a list of sites."""
