"""The first step: from bytes to sheets of text cells."""
