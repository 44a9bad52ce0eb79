"""The explorer: a map of the design space in the browser, computed again as it is moved."""
