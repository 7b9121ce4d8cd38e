"""From an instance to a sequence: orders, insertion, classic rules and search."""
