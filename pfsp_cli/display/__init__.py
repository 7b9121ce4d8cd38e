"""What every output shares: escaped text, tables of text, and the look of a figure."""
