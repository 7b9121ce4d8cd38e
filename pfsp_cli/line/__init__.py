"""Steps, machines and lots: their timing, their measures and the search for the best queues.

This package knows no files, dates or names. All its times are line seconds: they count from the
plan's start, and they stand still while every machine's hours are closed.
"""
