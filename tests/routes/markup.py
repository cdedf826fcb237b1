"""The links, forms and scripts of a page."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin


@dataclass
class Form:
    method: str
    action: str
    values: dict[str, list[str]] = field(default_factory=dict)
    buttons: list[tuple[str, str]] = field(default_factory=list)

    def submissions(self):
        """What is sent by Enter, and by each button that has a name of its own."""
        return [self.values, *(self.values | {name: [value]} for name, value in dict(self.buttons).items())]


class Page(HTMLParser):
    """Its forms come with every box ticked and every option chosen, so they name every id they can."""

    def __init__(self, url, html):
        super().__init__()
        self.url, self.links, self.forms, self.inline_scripts, self.loaded = url, [], [], [], []
        self._form = self._select = self._textarea = None
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        attributes = {name: value or "" for name, value in pairs}
        self.inline_scripts += [f"{tag} {name}" for name in attributes if name.startswith(("on", "hx-on"))]
        if tag == "script" and "src" not in attributes and attributes.get("type") != "application/json":
            self.inline_scripts.append(tag)
        if source := attributes.get("href" if tag == "link" else "src"):
            self.loaded.append(source)
        if tag == "a" and attributes.get("href", "").startswith(("/", "?")):
            self.links.append(urljoin(self.url, attributes["href"]))
        elif tag == "form" and attributes.get("method") != "dialog":
            self._form = Form(
                attributes.get("method", "get").upper(), urljoin(self.url, attributes.get("action", ""))
            )
            self.forms.append(self._form)
        elif self._form:
            self._note_control(tag, attributes.get("name"), attributes)

    def _note_control(self, tag, name, attributes):
        if tag == "select":
            self._select = name
        elif tag == "textarea":
            self._textarea = name
        elif tag == "option" and self._select and "value" in attributes:
            values = self._form.values.setdefault(self._select, [])
            # A single choice is read from the end, so the one that the page chose stays last.
            values.insert(len(values) if "selected" in attributes else 0, attributes["value"])
        elif tag == "button" and name:
            self._form.buttons.append((name, attributes.get("value", "")))
        elif tag == "input" and name and attributes.get("type") != "file":
            self._form.values.setdefault(name, []).append(attributes.get("value", ""))

    def handle_data(self, text):
        if self._form and self._textarea:
            self._form.values[self._textarea] = [text]

    def handle_endtag(self, tag):
        if tag in ("form", "select", "textarea"):
            setattr(self, f"_{tag}", None)
