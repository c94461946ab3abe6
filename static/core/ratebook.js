// Moves the keyboard to the first field in error.
document.querySelector("main [aria-invalid=true]")?.focus();

// A second click on a form that is already on its way does nothing.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sending) return event.preventDefault();
  form.dataset.sending = "yes";
  setTimeout(() => delete form.dataset.sending, 1500);
});

// Amounts stand in the last columns, which a table that scrolls would put out of sight.
function fit(box) {
  const isTooWide = () => box.scrollWidth > box.clientWidth;
  box.classList.remove("tight", "stacked");
  if (isTooWide()) box.classList.add("tight");
  if (!isTooWide()) return;
  const headings = [...box.querySelectorAll("thead th")].map((one) => one.textContent.trim());
  for (const row of box.querySelectorAll("tbody tr, tfoot tr")) {
    let column = 0;
    for (const cell of row.cells) {
      if (cell.colSpan === 1) cell.dataset.heading = headings[column] ?? "";
      column += cell.colSpan;
    }
  }
  box.classList.replace("tight", "stacked");
}

for (const box of document.querySelectorAll(".fitted")) {
  let width = box.clientWidth;
  fit(box);
  new ResizeObserver(() => {
    if (box.clientWidth !== width) requestAnimationFrame(() => fit(box));
    width = box.clientWidth;
  }).observe(box);
}

// A chart that scrolls opens on its newest figures.
for (const chart of document.querySelectorAll(".chart")) chart.scrollLeft = chart.scrollWidth;
