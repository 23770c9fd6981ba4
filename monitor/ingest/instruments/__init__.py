"""Files that instruments write come in, and sights or tables go out. There is a module a format."""
