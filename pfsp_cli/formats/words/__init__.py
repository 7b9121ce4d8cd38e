"""What the words in a file mean. Every step of the reader asks this through a `Label`."""
