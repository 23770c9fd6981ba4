"""A visitor to the web page, through Flask's test client."""

import html
import io
import re

from monitor.web.app import create_app

PASSWORD = "long enough phrase"
SHARED = "0.0.0.0"  # only named to the application: nothing listens
SECRET = "hunter2"


class Visitor:
    def __init__(self, site, host="127.0.0.1"):
        workspace = site.workspace
        self.client = create_app(lambda: workspace, host).test_client()
        self.get = self.client.get

    def token(self):
        return re.search(r'name="form_token" value="(.+?)"', self.get("/sign-in").text)[1]

    def post(self, path, headers=None, **fields):
        fields = {"form_token": self.token(), "who": "shift boss"} | fields
        return self.client.post(path, data=fields, headers=headers, follow_redirects=True)

    def upload(self, text, name="today.csv"):
        page = self.post("/uploads", file=(io.BytesIO(text.encode()), name))
        return page, re.search(r'name="ticket" value="(.+?)"', page.text)[1]


def site_file(site):
    return (site.folder / "site.toml").read_bytes()


def words(page):
    """The text of a page, without the marks of its badges."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>|.\xa0", " ", page.text)).split())
