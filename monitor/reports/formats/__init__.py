"""One renderer a format. Each takes a Document and returns the bytes of a file."""
