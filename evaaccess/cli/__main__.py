"""`python -m evaaccess.cli` is the `evaaccess` command."""

from evaaccess_launcher import main

if __name__ == "__main__":
    main()
