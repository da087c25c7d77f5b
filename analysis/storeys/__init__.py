"""Columns, floors and storeys, found from the load path."""
