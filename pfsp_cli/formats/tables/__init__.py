"""The second step: the tables among the cells, with their headers, sizes and sections."""
