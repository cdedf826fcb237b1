// Saving, with the choice between two edits of one place, and files in and out.

import { ask, draft, edit, history, inTurn, isDirty, saved, show } from "./draft.js";
import { call, editable, part, root, tell } from "./page.js";

export function showSaveState() {
  const behind = draft.latest > saved.revision;
  const meanwhile = isDirty() ? "Saving merges it in." : "Reload to see it.";
  const state = isDirty() ? "Unsaved changes" : `Revision ${saved.revision}`;
  part("save-state").textContent = behind ? `Someone has saved revision ${draft.latest}. ${meanwhile}` : state;
  part("save-state").classList.toggle("unsaved", isDirty() || behind);
  for (const way of editable ? ["undo", "redo"] : []) {
    root.querySelector(`[data-command="${way}"]`).disabled = !history[way].length;
  }
}

export function save(choices = {}) {
  return inTurn(async () => {
    const note = part("save").elements.note;
    if (!draft.valid) return tell("Nothing was saved. Correct what is listed first; your edits are kept.");
    if (!isDirty()) return tell("There are no changes to save.");
    const edited = { source: draft.source, base: saved.revision, note: note.value };
    const answer = await call(root.dataset.saveUrl, { ...edited, ...choices });
    if (answer.refusal) return tell(answer.refusal);
    if (answer.conflict) return offerChoices(answer, choices);
    note.value = "";
    tell("");
    document.querySelector("h1").textContent = answer.name;
    document.title = `${answer.name} · TMS Sizer`;
    Object.assign(saved, { source: answer.source, revision: answer.revision });
    draft.latest = answer.revision;
    if (answer.source === draft.source) return show();
    // Undoing past a merge would silently take back what the other person saved.
    Object.assign(history, { undo: [], redo: [] });
    await ask({ source: answer.source }, { undoable: false });
    if (answer.revision > edited.base + 1) tell("Saved, together with what others had changed meanwhile.");
  });
}

function offerChoices({ conflict, against }, earlier) {
  const dialog = part("conflict");
  dialog.innerHTML = conflict;
  dialog.querySelector("form").addEventListener("submit", ({ submitter }) => {
    if (!submitter.value) return;
    const resolutions = earlier.resolved_against === against ? { ...earlier.resolutions } : {};
    for (const choice of dialog.querySelectorAll(":checked")) resolutions[choice.dataset.path] = choice.value;
    save({ resolutions, resolved_against: against });
  });
  dialog.showModal();
}

export function download() {
  return inTurn(() => {
    const link = document.createElement("a");
    link.download = root.querySelector("a[download]").download;
    link.href = URL.createObjectURL(new Blob([draft.source], { type: "application/yaml" }));
    link.click();
    URL.revokeObjectURL(link.href);
  });
}

// The server reads the bytes, since a file may be in any encoding.
export function upload(input) {
  const reader = new FileReader();
  reader.addEventListener("load", () => edit({ upload: reader.result.split(",")[1] ?? "" }));
  reader.addEventListener("error", () => tell("The file could not be read."));
  if (input.files.length) reader.readAsDataURL(input.files[0]);
  input.value = "";
}
