"""The options of `fit`: their names, their conflicts, and those that bring data of their own."""
