"""What the page saves: files of a view or a design, and the commands that reproduce them."""
