"""What one revolution sees, and where its copies lie. Both methods start from here."""
