"""What people type, one value at a time: numbers, dates, spellings and paths."""
