/** A lab's text, and errors that say where in it they are. */
import { findNodeAtLocation, parseTree, type JSONPath } from "jsonc-parser";
import { InputError, refuse } from "../../errors.ts";
import { decodeText } from "../../io/text.ts";
import { MOST } from "./schema.ts";

/** A stretch of JSON in a file. */
export interface Excerpt {
  readonly file: string;
  /** That of its first character, from 1. */
  readonly line: number;
  readonly text: string;
}

export function readText(source: string | Uint8Array, file: string): string {
  const text = typeof source === "string" ? source : decodeText(source, file);
  if (text.length > MOST.characters)
    refuse(file, `it has over ${MOST.characters} characters`, "Check that this is a lab file, or split it");
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

function pathOf(field: string): JSONPath {
  return (field.match(/[^.[\]]+/g) ?? []).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}

/** The line of a field or, if it is missing, of what should hold it. */
function lineOf({ line, text }: Excerpt, field: string): number {
  const root = parseTree(text);
  const path = pathOf(field);
  const nodes = path.map((_, last) => root && findNodeAtLocation(root, path.slice(0, last + 1)));
  return line + text.slice(0, nodes.findLast(Boolean)?.offset ?? 0).split("\n").length - 1;
}

/** Puts the file and the line before the field of an error. The readers of JSON call their whole text "scene". */
export function within<T>(excerpt: Excerpt, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { field, fix } = error.problem;
    const inFile = (line: string): number => excerpt.line + Number(line) - 1;
    const cause = error.problem.cause.replace(/(?<=again on line )\d+$/, (line) => `${inFile(line)}`);
    const [, line, column] = /^scene, line (\d+), (column \d+)$/.exec(field) ?? [];
    if (line) return refuse(`${excerpt.file}, line ${inFile(line)}, ${column}`, cause, fix);
    // Too deep a nest of brackets is such a fault of the whole, and must not be parsed again.
    if (field === "scene" && !cause.includes("scene") && cause !== "it is missing")
      return refuse(`${excerpt.file}, line ${excerpt.line}`, cause, fix.replace("a scene file", "JSON"));
    return refuse(`${excerpt.file}, line ${lineOf(excerpt, field)}, ${field}`, cause, fix);
  }
}
