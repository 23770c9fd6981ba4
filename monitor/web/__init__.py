"""The web page and the JSON API: Flask, rendered on the server, with nothing from the internet.

HTTP requests come in, and pages, files and JSON go out. The views only read forms and choose what to show;
`monitor.project` does the work. Start at `app.py`, which lists one blueprint for each module of views.
`context.py` says whom a request is for, and `security.py` what they may do. The pages are in `templates/`.

Routes and the names of form fields are a public interface, and never change.
"""
