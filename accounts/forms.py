"""The step between a form and the service that does its work."""

from collections.abc import Callable

from django import forms

from tmscalc.errors import InputError
from tmsui.forms import add_problems


def submitted(form: forms.BaseForm, action: Callable[[], object]) -> bool:
    """Run the action if the form is valid. What it refuses shows at the fields, with the typing kept."""
    if not form.is_valid():
        return False
    try:
        action()
    except InputError as error:
        add_problems(form, error)
        return False
    return True
