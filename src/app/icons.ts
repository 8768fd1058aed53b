import { svgElement } from "./dom.ts";

/** Line drawings on a square of 24. */
const PATHS = {
  play: "M8 5.5v13l11-6.5z",
  pause: "M8.5 5.5v13M15.5 5.5v13",
  undo: "M9 5 4.5 9.5 9 14M4.5 9.5H14a5 5 0 0 1 0 10h-3",
  reset: "M5 12a7 7 0 1 0 2.2-5.1M6.5 3.5l.7 3.4 3.5-.6",
  move: "M12 3v18M3 12h18M9.5 5.5 12 3l2.5 2.5M9.5 18.5 12 21l2.5-2.5M5.5 9.5 3 12l2.5 2.5M18.5 9.5 21 12l-2.5 2.5",
  stir: "M16.5 5a3.5 3.5 0 1 0 .01 0M10 7.5C7 6 5.5 9 3 8M11.5 13c-3 0-3.5 3.5-7 3.5M16 15.5c-2 1.5-1 4-4 5",
  vortex: "M20 12a8 8 0 1 1-2.9-6.2M17.8 2.3l-.7 3.5-3.5-.6M9 12h6M12 9v6",
  antivortex: "M4 12a8 8 0 1 0 2.9-6.2M6.2 2.3l.7 3.5 3.5-.6M9 12h6",
  wall: "M3.5 5.5h17v13h-17zM3.5 12h17M9 5.5V12M15 5.5V12M12 12v6.5",
  erase: "M9 19.5 4 14.5l10-10 6.5 6.5-8.5 8.5zM9 9.5l6.5 6.5M12 19.5h8",
  "phase-step": "M3 17.5h5c4 0 4-11 8-11h5",
  home: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  gallery: "M4 4h6.5v6.5H4zM13.5 4H20v6.5h-6.5zM4 13.5h6.5V20H4zM13.5 13.5H20V20h-6.5z",
  explore: "M4 4v16h16M7.5 16h3v-4h4V7.5H19",
  labs: "M8.5 3.5h7M10 3.5v6L4.5 19a1 1 0 0 0 .9 1.5h13.2a1 1 0 0 0 .9-1.5L14 9.5v-6M7 15h10",
  share: "M12 15V3.5M8 7.5l4-4 4 4M5 12v8h14v-8",
  theme: "M12 3.5a8.5 8.5 0 1 0 .01 0M12 3.5v17M12 8h6.5M12 12h8.5M12 16h6.5",
  help: "M12 3a9 9 0 1 0 .01 0M9.3 9.5a2.7 2.7 0 1 1 4.2 2.3c-1 .6-1.5 1.1-1.5 2.2M12 16.8v.2",
  code: "M8.5 7 3.5 12l5 5M15.5 7l5 5-5 5",
  plus: "M12 5.5v13M5.5 12h13",
  close: "M6 6l12 12M18 6 6 18",
} as const;

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  const path = svgElement("path", { d: PATHS[name] });
  return svgElement("svg", { viewBox: "0 0 24 24", class: "icon", "aria-hidden": "true" }, path);
}

/** Gives each element of index.html that names an icon that icon. */
export function drawIcons(): void {
  for (const holder of document.querySelectorAll<HTMLElement>("[data-icon]"))
    holder.prepend(icon(holder.dataset["icon"] as IconName));
}
