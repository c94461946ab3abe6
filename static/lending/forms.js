// Shows only the fields that apply. `data-when` names a choice and the answers to which they do.
document.addEventListener("DOMContentLoaded", () => {
  const inputs = [...document.querySelectorAll("[data-when]")];
  const applies = (input) => {
    if (!input.dataset.when) return true;
    const [name, answers] = JSON.parse(input.dataset.when);
    const choice = input.form.elements[name];
    return applies(choice) && answers.includes(choice.value);
  };
  const update = () => {
    for (const input of inputs) input.closest(".field").hidden = !applies(input);
    for (const group of document.querySelectorAll(".fields")) {
      group.hidden = !group.querySelector(".field:not([hidden])");
    }
  };
  document.addEventListener("change", update);
  update();

  // A preview of other values than those in the form would mislead.
  document.addEventListener("input", () => document.querySelector("#preview")?.remove());
});
