"""From runs to tables, statistics and plots; from a schedule to its chart and its files."""
