"""Experiments. A config becomes a plan, and the runner solves its runs into the store."""
