import type { Action, Actions } from "./actions.ts";
import { byId, element, wireDialog } from "./dom.ts";

/** Whether the key belongs to what has the focus. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  return Boolean(
    target.closest("input, textarea, select, dialog") || (key === " " && target.closest("button, summary, a")),
  );
}

/** Binds the keys, and lists them in the help. */
export function mountShortcuts({ run, tools, view }: Pick<Actions, "run" | "tools" | "view">): void {
  const help = wireDialog("help");
  const table = (title: string, actions: readonly Action[]): HTMLElement => {
    const rows = actions.flatMap(({ keyName, help: text }) => [
      element("dt", {}, element("kbd", {}, keyName)),
      element("dd", {}, text),
    ]);
    return element("section", {}, element("h3", {}, title), element("dl", {}, ...rows));
  };
  byId("shortcuts").append(table("Run", run), table("Tools", tools), table("View", view));

  // What was clicked gives up the focus, or Space would press it again. What was reached by keyboard keeps it.
  let usesPointer = false;
  addEventListener("pointerdown", () => (usesPointer = true), { capture: true });
  const release = ({ target, type }: Event): void => {
    if (usesPointer && target instanceof Element)
      target.closest<HTMLElement>(type === "click" ? "button" : "select, [type=range]")?.blur();
  };
  for (const type of ["click", "change"]) addEventListener(type, release, { capture: true });

  // While capturing, as lil-gui stops keys on their way up, also those pressed on its buttons.
  const onKey = (event: KeyboardEvent): void => {
    usesPointer = false;
    const key = event.key === "=" ? "+" : event.key.toLowerCase();
    const isModified = event.altKey || ((event.ctrlKey || event.metaKey) && (key !== "z" || event.shiftKey));
    if (isModified || isTaken(event) || (event.repeat && !"+-.".includes(key))) return;
    const found =
      key === "?"
        ? { run: help.open }
        : [...run, ...tools, ...view].find((each) => each.key === key && (each.isUseful?.() ?? true));
    if (!found) return;
    event.preventDefault();
    found.run();
  };
  addEventListener("keydown", onKey, { capture: true });
}
