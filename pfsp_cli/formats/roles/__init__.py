"""The reader's third step, which decides what each row or column of a table says of the jobs."""
