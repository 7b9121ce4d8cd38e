"""From a file to instances: decode, split into cells, find the tables, decide what they mean."""
