"""From an export of orders, a line file and a calendar to a timetable for each station.

A station is a machine, as the shop floor calls it. Inside this package, a time is a whole number of
working seconds from the plan's start. Only `working_time.py` knows when the line is open.
"""
