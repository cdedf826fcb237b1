import pytest

from tests.routes.discovery import ROUTES
from tests.routes.markup import Page
from tests.routes.samples import build_world, undone


@pytest.fixture(scope="package")
def built_world(django_db_setup, django_db_blocker):
    """Built once, since it runs jobs, in a transaction that lasts as long as this package's tests."""
    with django_db_blocker.unblock(), undone():
        yield build_world()


@pytest.fixture(autouse=True)
def world(built_world, db):
    return built_world


@pytest.fixture(scope="package")
def owners_pages(built_world, django_db_blocker):
    """Every page that the project's owner gets whole, read."""
    routes = [route for route in ROUTES if route.method == "GET" and not route.is_api]
    browser = built_world.client("owner", for_api=False)
    with django_db_blocker.unblock(), undone():
        answers = {url: browser.get(url) for route in routes for url in built_world.urls(route)}
    return [
        Page(url, answer.text)
        for url, answer in answers.items()
        if answer.status_code == 200 and answer["Content-Type"].startswith("text/html")
    ]
