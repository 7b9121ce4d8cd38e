"""From a timetable to a `Plan`, and from that to the page, the workbook and the JSON."""
