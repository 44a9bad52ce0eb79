"""The live map: a design space that is computed as it is looked at."""
