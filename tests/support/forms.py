"""Fill in a page's forms as a browser would: every box is sent, with what it holds."""

from html.parser import HTMLParser

from werkzeug.datastructures import MultiDict


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._select = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._fields = self.forms[given.get("action")] = MultiDict()
        elif tag == "select":
            self._select = given["name"]
        elif tag == "option" and ("selected" in given or self._select not in self._fields):
            self._fields[self._select] = given["value"]
        elif tag == "input" and (given.get("type") not in ("checkbox", "radio") or "checked" in given):
            self._fields.add(given["name"], given.get("value", ""))


def fields_of(page, action):
    """What the form with this action would send."""
    parser = _Forms()
    parser.feed(page.text)
    return parser.forms[action]


def submit(visitor, page, action=None, /, **typed):
    """Send a form of a page, which is given as a response or as its path."""
    page = visitor.get(page) if isinstance(page, str) else page
    action = action or page.request.path
    fields = fields_of(page, action)
    fields["who"] = fields.get("who") or "Li Wei"
    for name, value in typed.items():
        fields.setlist(name, value if isinstance(value, list) else [value])
    return visitor.client.post(action, data=fields, follow_redirects=True)
