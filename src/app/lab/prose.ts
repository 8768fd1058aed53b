/** A lab's prose as nodes. Its strings become text, and its TeX is typeset without trust. */
import { render } from "katex";
import type { Prose, Tagged, Tex } from "../../study/lab/prose.ts";
import { element } from "../dom.ts";

/** The report has no fonts of its own, and leaves its formulas to the browser's MathML. */
export type Medium = "page" | "report";

/** In ems. */
const LARGEST_RULE = 20;

function typeset({ tex, isDisplay }: Tex, medium: Medium): HTMLElement {
  // A long formula scrolls, which a keyboard must be able to do too.
  const holder = element("span", isDisplay ? { class: "formula", ...(medium === "page" && { tabindex: "0" }) } : {});
  const output = medium === "page" ? "htmlAndMathml" : "mathml";
  try {
    render(tex, holder, { displayMode: isDisplay, output, trust: false, strict: false, maxSize: LARGEST_RULE });
  } catch {
    holder.replaceChildren(element("code", { class: "problem" }, `Cannot typeset: ${tex}`));
  }
  return holder;
}

function tagged({ tag, children, href, start }: Tagged, medium: Medium): HTMLElement {
  // On the page the lab's title is of the second level.
  const level = /^h(\d)$/.exec(tag)?.[1];
  const name = level ? (`h${Math.min(Math.max(Number(level), 2) + Number(medium === "page"), 6)}` as "h2") : tag;
  const attributes = {
    ...(href && { href, target: "_blank", rel: "noopener noreferrer" }),
    ...(start !== undefined && { start: String(start) }),
  };
  return element(name, attributes, ...nodesOf(children, medium));
}

export function nodesOf(prose: Prose, medium: Medium = "page"): (Node | string)[] {
  return prose.map((node) =>
    typeof node === "string" ? node : "tex" in node ? typeset(node, medium) : tagged(node, medium),
  );
}
