"""From the line file, the tables, the calendar and the situation to a line. All is checked here."""
