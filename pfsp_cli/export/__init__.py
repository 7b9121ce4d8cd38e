"""The files that a schedule or an instance is saved to: tables, JSON and the Gantt chart."""
