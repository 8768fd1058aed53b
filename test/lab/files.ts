import { parseLab } from "../../src/study/lab/parse.ts";

export const fenced = (info, body) =>
  `\`\`\`${info}\n${typeof body === "string" ? body : JSON.stringify(body)}\n\`\`\`\n`;

export const SCENE = {
  space: { points: [32] },
  parameters: { shift: 1, g: 0 },
  model: { g: "g" },
  initial: { psi: "exp(-(x - shift)^2/2)" },
  stages: [{ kind: "ground" }, { kind: "evolve", duration: 10, dt: 0.01 }],
};

export const TABLE = {
  title: "Sloshing",
  scene: "cloud",
  vary: { shift: "Shift" },
  rows: [1, 2],
  columns: { a: { label: "A", measure: "end", of: "centre_x" } },
};

/** Seven lines. What follows begins on line 8. */
export const HEAD = `# Title\n${fenced("lab", { version: 1 })}${fenced("scene cloud", SCENE)}`;

export const labWith = (rest) => parseLab(HEAD + rest, "my.md");
export const tableWith = (changes) => labWith(fenced("table first", { ...TABLE, ...changes })).blocks[0];
