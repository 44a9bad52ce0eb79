"""From a job to its results: the further jobs and the sums that areas and deliveries need."""
