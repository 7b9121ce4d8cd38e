"""Comparing an output with the one that a released version wrote."""


def holds(new, old):
    """Return whether a JSON value has all that the old one had. Objects may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old
