"""What is asked: parameters, results and their checks, with targets and fleets as typed values."""
