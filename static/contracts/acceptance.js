// Asks for an amount or for a quantity, whichever the chosen line is accepted by.
const line = document.querySelector("select[name=item]");

function ask() {
  for (const name of ["amount", "quantity"]) {
    const input = line.form.elements[name];
    if (!input) continue;
    input.disabled = line.selectedOptions[0].dataset.without === name;
    input.parentElement.hidden = input.disabled;
  }
}

if (line) {
  line.addEventListener("change", ask);
  addEventListener("pageshow", ask);
  ask();
}
