"""The page on which someone chooses between their edit and one that was saved first."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from accounts.access import UserRequest, allow, editors_of
from accounts.api.lists import LARGEST_ID
from systems import services
from systems.conflicts import EditConflictError
from systems.definitions import Given, check_definition
from systems.differences import as_text, differences
from systems.merging import Side
from systems.models import System
from tmscalc.bounds import MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from tmscalc.errors import InputError
from tmscalc.files.documents import dump_yaml

_CHOICE = "keep:"


class RefusedEditForm(forms.Form):
    """The page holds the refused edit, so nothing is lost while its author decides."""

    source = forms.CharField(strip=False, widget=forms.HiddenInput)
    note = forms.CharField(max_length=MAX_TEXT_LENGTH, required=False, widget=forms.HiddenInput)
    base = forms.IntegerField(min_value=1, max_value=LARGEST_ID, widget=forms.HiddenInput)
    against = forms.IntegerField(min_value=1, max_value=LARGEST_ID, widget=forms.HiddenInput)


def conflict_page(
    request: UserRequest, system: System, error: EditConflictError, mine: Given, base: int, note: str = ""
) -> HttpResponse:
    conflict, edit = error.conflict, check_definition(request.user, mine)
    start = services.find_revision(system, base).definition
    kept = {"source": edit.source or dump_yaml(edit.data), "note": note, "base": base}
    context = {
        "system": system,
        "conflict": conflict,
        "cause": error.problems[0].message,
        "form": RefusedEditForm(initial=kept | {"against": conflict.revision}),
        "choices": [
            {"name": f"{_CHOICE}{overlap.path}", "label": overlap.label}
            | {side: _shown(overlap.path, getattr(overlap, side)) for side in ("base", "mine", "theirs")}
            for overlap in conflict.overlaps
        ],
        "my_changes": list(differences(start, edit.data)),
        "their_changes": list(differences(start, conflict.definition)),
    }
    # Not 409: browsers log that as an error, and htmx would not show the page.
    return render(request, "systems/conflict.html", context)


def _shown(path: str, value: Any) -> str:
    if not path:
        return "The whole system"
    return "Not there" if value is None else as_text(value)


@allow(post=editors_of(System))
def resolve(request: UserRequest, system: System) -> HttpResponse:
    form = RefusedEditForm(request.POST)
    if not form.is_valid():
        raise InputError("The edit did not arrive whole. Go back to the editor and save it again.")
    source, note, base, against = (form.cleaned_data[name] for name in form.fields)
    if "as_copy" in request.POST:
        name = f"{system.name} ({request.user.username})"[:MAX_NAME_LENGTH]
        copy = services.copy_edit(request.user, system, source, name)
        messages.success(request, f"Your edit is saved as this new system. {system.name} is unchanged.")
        return redirect(copy)
    resolutions: dict[str, Side] = {
        name.removeprefix(_CHOICE): "mine" if side == "mine" else "theirs"
        for name, side in request.POST.items()
        if name.startswith(_CHOICE) and side in ("mine", "theirs")
    }
    try:
        saved = services.save_revision(request.user, system, source, note, base, resolutions, against)
    except EditConflictError as error:
        return conflict_page(request, system, error, source, base, note)
    messages.success(request, f"The conflict is resolved. This is revision {saved.number}.")
    return redirect(system)
