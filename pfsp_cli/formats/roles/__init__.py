"""The third step: what each row or column of a table says of the jobs."""
