"""How a report recognises made-up farms."""

SYNTHETIC = r"^synthetic(?:$|[^a-z ]| [(0-9]| farm| data)"  # But not "synthetic fertiliser"
