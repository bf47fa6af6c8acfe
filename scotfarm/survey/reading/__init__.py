"""Reads a farm file, in any layout, into checked columns with our own names and units."""
