"""`python -m mstest_core` is the `mstest` command."""

from mstest_core.cli import main

if __name__ == "__main__":
    main()
