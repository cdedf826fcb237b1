from accounts.models import User
from systems.projects import create_project
from systems.services import create_system
from tmscalc.examples import example_names, example_text


def seed(user: User) -> None:
    project = create_project(user, "Examples", "Synthetic systems to try the program on. Copy one to start.")
    for name in reversed(example_names()):  # lists show the newest first
        create_system(user, project, example_text(name), "Built-in example")
