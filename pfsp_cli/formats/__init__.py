"""The reader, which turns a file, an array or a DataFrame into instances.

It works in four steps, and each imports only from those before it:

1. `cells/` decodes a file into sheets of cells. Those of a workbook keep their type and format.
   It also reads amounts and dates, for `pfsp plan` too.
2. `tables/` finds the tables among the cells, with their headers, sizes and changeovers.
3. `roles/` makes each row or column a field, and decides what it says of the jobs.
4. `reading.py` parses the fields and builds the instance.

`reader.py`, `file_reader.py` and `containers.py` drive these steps. `words/`, `flags.py`, `tags.py`
and `numbers.py` serve them. Where the reader cannot know what a file means, it refuses the file
with the cause and the cure, or says in a note what it assumed.
"""
