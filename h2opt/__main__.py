"""`python -m h2opt` is the `h2opt` command."""

from h2opt.cli import main

if __name__ == "__main__":
    main()
