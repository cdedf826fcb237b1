// The All and None buttons of the fields to size.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-tick]");
  if (!button) return;
  for (const box of button.closest("fieldset").querySelectorAll("input:enabled")) {
    box.checked = button.dataset.tick === "all";
  }
});
