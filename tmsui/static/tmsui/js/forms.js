// Small aids for every form: unit suggestions, `data-confirm` and `data-autosubmit`.

const suggestions = document.body.appendChild(document.createElement("datalist"));
suggestions.id = "unit-suggestions";

// Once a number is typed in a field with `data-units`, offer it with each usual unit.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset?.units) return;
  const number = target.value.match(/^\s*(-?[\d.,/]*\d)/)?.[1];
  const units = number ? target.dataset.units.split("|") : [];
  suggestions.replaceChildren(...units.map((unit) => new Option("", `${number} ${unit}`)));
  target.setAttribute("list", suggestions.id);
});

document.addEventListener("focusout", ({ target }) => {
  if (target.dataset?.units) suggestions.replaceChildren();
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-autosubmit]")) target.form?.requestSubmit();
});
