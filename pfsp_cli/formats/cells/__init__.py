"""The reader's first step, which turns bytes into sheets of text cells."""
