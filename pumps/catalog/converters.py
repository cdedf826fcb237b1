from urllib.parse import quote, unquote


class ModelIdConverter:
    """A model's id as one part of a page's address. Makers' names hold slashes, as in `25/1-6`."""

    regex = "[^/]+"

    def to_python(self, value: str) -> str:
        return unquote(value)

    def to_url(self, value: str) -> str:
        text = "".join(quote(letter, safe="") if letter in "/%" else letter for letter in str(value))
        return text if text.strip(".") else text.replace(".", "%2E")
