// Names and keyboard stops that the stock admin's widgets lack. Select2 is drawn by "load".
window.addEventListener("load", () => {
  for (const select of document.querySelectorAll("select.select2-hidden-accessible")) {
    const name = select.labels[0]?.textContent ?? select.name;
    for (const part of select.nextElementSibling.querySelectorAll("[role]")) {
      part.setAttribute("aria-label", name);
    }
  }
  const search = document.querySelector("#searchbar");
  search?.setAttribute("aria-label", search.form.querySelector("[type=submit]").value);
  for (const table of document.querySelectorAll(".inline-group")) table.tabIndex = 0;
});
