// Runs what the operator asks for, and shows its error beside the form that it belongs to.

import { askForToken } from "./token.js";

export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(form, () => action(Object.fromEntries(new FormData(form))));
  });
}

/** Each refresh redraws the panels, so the document listens for their buttons. */
export function onAction(name, form, action) {
  document.addEventListener("click", (event) => {
    const button = event.target.closest(`[data-action="${name}"]`);
    if (button) {
      run(form, () => action(button.value));
    }
  });
}

async function run(form, action) {
  const output = form.querySelector("output");
  output.value = "";
  try {
    await action();
    document.dispatchEvent(new Event("changed"));
  } catch (error) {
    if (error.status === 401 && (await askForToken())) {
      return run(form, action);
    }
    output.value = error.message;
  }
}
