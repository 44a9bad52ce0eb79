"""From a study to jobs and blocks: the numbers that kernels read. Nothing here runs a sweep."""
