"""From an experiment's runs to its tables, statistics and plots."""
