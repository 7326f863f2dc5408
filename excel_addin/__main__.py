"""`python -m excel_addin`, for where `evaaccess-excel` is not on the PATH."""

from excel_addin.cli import main

if __name__ == "__main__":
    main()
