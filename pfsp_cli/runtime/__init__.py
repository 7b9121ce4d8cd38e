"""What a solve runs on: its clock, its threads, Ctrl-C, the cores and a subprocess."""
