"""From a schedule to its files and its chart."""
