"""`python -m pfsp_cli` runs the `pfsp` command."""

from pfsp_cli.cli import main

if __name__ == "__main__":
    main()
