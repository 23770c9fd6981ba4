"""The web page: Flask, rendered on the server, with one small script and nothing from the internet."""
