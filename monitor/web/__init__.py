"""The web page: Flask, rendered on the server, with no script and nothing from the internet."""
