"""Choosing a method and running it: directions, the clock, threads and users' rules."""
