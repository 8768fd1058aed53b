/** The parts of the tabs' forms. */
import { refuse } from "../../errors.ts";
import { decodeNpy } from "../../io/npy.ts";
import type { Scene } from "../../scene/schema.ts";
import type { State } from "../../simulation/state.ts";
import { changeDetector } from "../cell.ts";
import { element } from "../dom.ts";
import "./fields.css";

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  return element("label", {}, element("span", {}, text), control);
}

export function option(value: string, text = value): HTMLOptionElement {
  return element("option", { value }, text);
}

/** Asks for the scene's `initial.file`, if it has one. */
export class StartingFile {
  private readonly input = element("input", { type: "file", accept: ".npy" });
  readonly root = labelled("Starting state", this.input);
  private readonly isNewScene = changeDetector();

  follow({ title, initial: { file } }: Scene): void {
    if (this.isNewScene([title, file])) this.input.value = "";
    this.root.hidden = file === undefined;
  }

  async read({ initial: { file } }: Scene): Promise<State | undefined> {
    const chosen = this.input.files?.[0];
    if (file === undefined) return undefined;
    if (!chosen) refuse("Starting state", `the scene starts from ${JSON.stringify(file)}`, "Choose that file");
    return decodeNpy(await chosen.arrayBuffer(), chosen.name);
  }
}
