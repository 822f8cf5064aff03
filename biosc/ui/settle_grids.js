// A grid tells the server of an edit only after a pause, and not at all if it leaves the page first.
// So a click elsewhere waits until the grid has spoken.
() => {
  if (window.gridsSettle) return;
  window.gridsSettle = true;
  const GRID = "[data-testid=stDataFrame], #portal";
  // Streamlit's own pause is 150 ms.
  const PAUSE_MS = 200;
  let touches = 0, settled = true, heldClick = null;

  function touch() {
    const mine = ++touches;
    settled = false;
    // The grid starts its pause in a timer of its own. Starting after that one, ours also ends after it.
    setTimeout(() => setTimeout(() => setTimeout(() => mine === touches && settle(), PAUSE_MS)));
  }

  function settle() {
    const click = heldClick;
    settled = true;
    heldClick = null;
    if (click) click.target.dispatchEvent(new MouseEvent("click", click));
  }

  const inGrid = ({ target }) => target.closest?.(GRID);
  const isEditing = () => document.querySelector("#portal :is(textarea, input)");
  for (const type of ["keydown", "pointerup", "paste", "cut"]) {
    window.addEventListener(type, (event) => inGrid(event) && touch(), true);
  }
  // A press elsewhere ends the edit of a cell.
  window.addEventListener("pointerdown", () => isEditing() && touch(), true);
  window.addEventListener("click", (event) => {
    if (settled || inGrid(event) || !event.isTrusted) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    heldClick = event;
  }, true);
  // A press on the map goes to its own frame, where the grid would not see it.
  window.addEventListener("blur", () => {
    if (document.activeElement?.tagName !== "IFRAME" || !isEditing()) return;
    document.body.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
  });
}
