"""The field's algorithms. Each is a function and a value beside it, and `catalogue` lists them."""
