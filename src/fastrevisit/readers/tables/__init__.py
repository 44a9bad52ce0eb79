"""Tables as people keep them: CSV files, lists of mappings and sets of columns."""
