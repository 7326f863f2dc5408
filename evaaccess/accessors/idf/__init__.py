"""`.eva.idf`, and the `Idf` that it gives."""
