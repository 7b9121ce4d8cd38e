"""Choosing a method for a request and running it, in one direction or both; users' functions."""
