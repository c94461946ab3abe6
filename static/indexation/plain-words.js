// Has the server say the clause back whenever a term changes, and add or remove rows in place.
const terms = document.getElementById("terms");
let asked = 0;
let pause;

async function answerTo(name, value) {
  const body = new FormData(terms);
  body.set(name, value);
  const reply = await fetch(terms.action, { method: "POST", body }).catch(() => null);
  return new DOMParser().parseFromString(reply?.ok ? await reply.text() : "", "text/html");
}

function refresh(page) {
  // Without an answer, no words are better than those of an earlier version.
  for (const part of document.querySelectorAll("[data-live]")) {
    part.replaceChildren(...(page.getElementById(part.id)?.childNodes ?? []));
  }
  // A group was renamed, or a series was added in another tab.
  for (const select of terms.querySelectorAll("select[data-live-choices]")) {
    const fresh = page.getElementById(select.id);
    if (fresh && fresh.textContent !== select.textContent) {
      const chosen = select.value;
      select.replaceChildren(...fresh.children);
      select.value = chosen;
      if (select.selectedIndex < 0) select.selectedIndex = 0;
    }
  }
}

async function sayBack() {
  const turn = ++asked;
  const page = await answerTo("preview", "");
  if (turn === asked) refresh(page);
}

terms.addEventListener("input", () => {
  asked++;
  clearTimeout(pause);
  pause = setTimeout(sayBack, 300);
});

window.addEventListener("focus", () => {
  if (terms.querySelector("select[data-live-choices]")) sayBack();
});

terms.addEventListener("click", async (event) => {
  const button = event.target.closest("button[name=add], button[name=remove]");
  if (!button) return;
  event.preventDefault();
  const rows = button.closest(".term-rows");
  // What was typed into these rows while the answer is on its way would be lost.
  const answer = answerTo(button.name, button.value);
  rows.inert = true;
  const fresh = (await answer).getElementById(rows.id);
  rows.inert = false;
  if (!fresh) return terms.requestSubmit(button);
  rows.replaceWith(fresh);
  const added = [...fresh.querySelectorAll(":scope > .term-row")].at(-1);
  const next = button.name === "add" ? added.querySelector("input, select") : null;
  (next ?? fresh.querySelector(":scope > .actions button"))?.focus();
  sayBack();
});
