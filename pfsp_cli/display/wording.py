"""Numbers as the outputs write them."""

from decimal import Decimal

from pfsp_cli.problem import Amount


def format_amount(amount: Amount) -> str:
    """Return a time or a value with all its decimals, and never with an exponent as in 1E-7."""
    return f"{amount:f}" if isinstance(amount, Decimal) else str(amount)


def pluralise(noun: str, count: int) -> str:
    """Return the noun as it is written after that count: with an s if the count is over 1."""
    return f"{noun}s" if count > 1 else noun
