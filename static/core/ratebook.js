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
