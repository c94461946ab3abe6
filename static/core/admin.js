// Names and keyboard stops that the stock admin's widgets lack.
function mend() {
  for (const select of document.querySelectorAll("select.select2-hidden-accessible")) {
    const name = select.labels[0]?.textContent ?? select.name;
    for (const part of select.nextElementSibling.querySelectorAll("[role]")) {
      part.setAttribute("aria-label", name);
    }
  }
  const search = document.querySelector("#searchbar");
  search?.setAttribute("aria-label", search.form.querySelector("[type=submit]").value);
  for (const table of document.querySelectorAll(".inline-group")) table.tabIndex = 0;
}

// Select2 is drawn when jQuery is ready, which can be after "load".
if (window.django?.jQuery) django.jQuery(mend);
else mend();
