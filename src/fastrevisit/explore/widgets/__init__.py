"""The parts of the page: its controls, the map, and the words around them."""
