// Follows the work on a big file, and shows its outcome when it ends.
const panel = document.querySelector("[data-progress]");

async function follow() {
  try {
    const { state, done, total } = await (await fetch(panel.dataset.progress)).json();
    if (state !== panel.dataset.state) return location.reload();
    if (total) Object.assign(panel.querySelector("progress"), { max: total, value: done });
    panel.querySelector("[data-done]").textContent = done.toLocaleString(document.documentElement.lang);
  } catch {
    // The server may be restarting; the work outlives that.
  }
  setTimeout(follow, 1000);
}

follow();
