// On Back a browser may fetch the page anew and fill in what was typed. The form then keeps the key
// that it had, so that the server knows a repeat.
{
  const isReturn = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  const earlier = (isReturn && history.state?.formKeys) || {};
  const formKeys = {};
  for (const input of document.querySelectorAll("input[name=form_key]")) {
    const action = input.form?.getAttribute("action") ?? "";
    const keys = (formKeys[action] ??= []);
    input.value = earlier[action]?.[keys.length] ?? input.value;
    keys.push(input.value);
  }
  history.replaceState({ ...history.state, formKeys }, "");
}
