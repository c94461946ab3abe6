// Offers the parties that match what has been typed so far.
for (const input of document.querySelectorAll("input[data-suggestions]")) {
  let timer;
  const suggest = async () => {
    const typed = input.value;
    const reply = await fetch(`${input.dataset.suggestions}?q=${encodeURIComponent(typed)}`);
    const { parties } = await reply.json();
    if (typed === input.value && parties.length) {
      input.list.replaceChildren(...parties.map((label) => new Option("", label)));
    }
  };
  const soon = () => {
    clearTimeout(timer);
    // Without suggestions the field still works, so a failed request needs no message.
    timer = setTimeout(() => suggest().catch(() => {}), 150);
  };
  input.addEventListener("focus", soon);
  input.addEventListener("input", soon);
}
