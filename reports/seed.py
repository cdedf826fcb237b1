from accounts.models import User
from reports.families.services import run_demo


def seed(user: User) -> None:
    run_demo(user)
