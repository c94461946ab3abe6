// Has the server say the clause back whenever a term changes.
const terms = document.getElementById("terms");
let asked = 0;
let pause;

async function sayBack() {
  const turn = ++asked;
  const body = new FormData(terms);
  body.set("preview", "");
  const reply = await fetch(terms.action, { method: "POST", body }).catch(() => null);
  const page = new DOMParser().parseFromString(reply?.ok ? await reply.text() : "", "text/html");
  if (turn !== asked) return;
  // Without an answer, no words are better than those of an earlier version.
  const words = page.getElementById("plain-words")?.childNodes ?? [];
  document.getElementById("plain-words").replaceChildren(...words);
}

terms.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(sayBack, 300);
});
