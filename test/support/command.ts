import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/lib/cli.js", import.meta.url));

/** A folder for the running test, holding `files`: objects as JSON, and anything else as it is. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "webgpe-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
  }
  return folder;
}

/** Starts the built command. `printed` waits for a match in one of its streams, and `ended` for its end. */
export function startCommand(args, cwd) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));

  async function printed(name, pattern) {
    while (!pattern.test(output[name])) {
      const early = await Promise.race([once(child[name], "data").then(() => undefined), ended]);
      if (early && !pattern.test(output[name])) throw new Error(`It ended without ${pattern}: ${early.stderr}`);
    }
    return pattern.exec(output[name]);
  }
  return { child, printed, ended };
}

/** `line` is split at its spaces. */
export function webgpe(line, cwd) {
  return startCommand(line.split(" ").filter(Boolean), cwd).ended;
}
