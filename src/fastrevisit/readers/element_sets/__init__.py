"""Element sets, from TLE and OMM files and from other libraries' satellites."""
