"""Waiting for slow work: on another thread, with its progress shown and Ctrl-C heard."""
