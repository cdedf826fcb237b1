"""Every route of the service, with the rule that each of its methods states."""

import json
import re
from dataclasses import dataclass
from functools import cache

from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from accounts.access import Rule

_ARGUMENT = re.compile(r"<(?:\w+:)?(\w+)>")


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    arguments: tuple[str, ...]
    method: str | None  # None for a view that says nothing of its methods
    rule: Rule | None

    def __str__(self):
        return f"{self.method} {self.name or self.pattern}"

    @property
    def is_api(self):
        return self.pattern.startswith("api/") and self.name != "api-docs"

    def url(self, values):
        return reverse(self.name, kwargs={argument: values[argument] for argument in self.arguments})


def routes_in(patterns, prefix=""):
    for entry in patterns:
        pattern = f"{prefix}{entry.pattern}"
        if isinstance(entry, URLResolver):
            yield from routes_in(entry.url_patterns, pattern)
            continue
        for method, rule in _rules_of(entry.callback).items():
            yield Route(entry.name, pattern, tuple(_ARGUMENT.findall(pattern)), method, rule)


def _rules_of(view):
    if api_view := getattr(view, "cls", None):
        methods = [name for name in ("get", "post", "put", "patch", "delete") if hasattr(api_view, name)]
        return {name.upper(): getattr(getattr(api_view, name), "rule", None) for name in methods}
    rules = getattr(view, "rules", None) or {None: None}
    return {method: rule for method, rule in rules.items() if method != "HEAD"}


ROUTES = list(routes_in(get_resolver().url_patterns))


@cache
def description():
    """The OpenAPI document, as a client gets it."""
    return json.loads(Client().get("/api/v1/schema/?format=json").content)


def path_of(route):
    return "/" + _ARGUMENT.sub(r"{\1}", route.pattern).replace("{pk}", "{id}")


def operation_of(route):
    return description()["paths"][path_of(route)][route.method.lower()]


def example_bodies(route):
    content = operation_of(route).get("requestBody", {}).get("content", {})
    return [example["value"] for example in content.get("application/json", {}).get("examples", {}).values()]


def example_query(route):
    parameters = [each for each in operation_of(route).get("parameters", []) if each["in"] == "query"]
    return {
        each["name"]: example["value"] for each in parameters for example in each.get("examples", {}).values()
    }
