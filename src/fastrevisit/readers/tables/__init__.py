"""Tables as people keep them.

Each source gives `Cells` (`sources.py`), and one checker makes those a `Table` (`table.py`).
"""
