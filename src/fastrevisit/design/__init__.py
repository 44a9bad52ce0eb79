"""What is asked: parameters, their checks, and the files that people write them in."""
