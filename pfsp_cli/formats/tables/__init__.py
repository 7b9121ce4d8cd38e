"""The reader's second step, which finds the tables among the cells, with what belongs to them."""
