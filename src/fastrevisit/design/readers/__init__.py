"""Reading the files that people write, however an editor or a spreadsheet saved them."""
