from accounts.models import User
from pumps.catalog.services import load_builtin_catalog


def seed(user: User) -> None:
    load_builtin_catalog()
