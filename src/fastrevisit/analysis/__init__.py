"""From datasets to decisions: pictures, and constellation sizing."""
