import { AxeBuilder } from "@axe-core/playwright";
import { describe, expect, test } from "vitest";
import { CLOUD } from "./on-either-engine.ts";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

/** By keyboard, from the help. */
async function openBenchmark(visitor) {
  const { page } = visitor;
  await page.keyboard.press("?");
  await visitor.button("Benchmark").press("Enter");
  await page.locator("#run-benchmark:focus").waitFor();
}

const noteSays = ({ page }, text) => page.locator("#benchmark-note", { hasText: text }).waitFor();

describe("with a software adapter", () => {
  const context = useBrowser(true);

  test("the benchmark checks and times small grids, can be cancelled, and holds the scene meanwhile", async () => {
    const visitor = await Visitor.arrive(context, linkOf(CLOUD), {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const { page } = visitor;
    await visitor.button("Play").click();
    await openBenchmark(visitor);
    await visitor.idle();
    const time = await visitor.number("#time");

    await page.keyboard.press("Enter");
    await noteSays(visitor, "Checking");
    const ended = page.workers().at(-1).waitForEvent("close");
    await page.keyboard.press("Enter");
    await Promise.all([noteSays(visitor, "Cancelled."), ended]);
    expect(await page.locator("#benchmark-report").inputValue()).toContain("Self-test: unfinished");

    await page.keyboard.press("Enter");
    await visitor.page.locator("#copy-benchmark").waitFor();
    expect(await visitor.text("#benchmark-note")).toBe("Done.");
    expect(await visitor.text("#benchmark-problem")).toMatch(/software one/);
    await visitor.button("Copy results").click();
    await noteSays(visitor, "Copied.");
    const report = await page.evaluate(() => navigator.clipboard.readText());
    expect(report).toMatch(/Adapter: .*swiftshader.*SOFTWARE.*\n- Browser: .*Chrome.*\n- Self-test: passed/);
    const rows = report
      .split("\n")
      .slice(-3)
      .map((row) =>
        row
          .split("|")
          .slice(1, -1)
          .map((cell) => cell.trim()),
      );
    expect(rows.map(([grid]) => grid)).toEqual(["32²", "64²", "16³"]);
    for (const figure of rows.flatMap((row) => row.slice(1))) expect(Number.parseFloat(figure)).toBeGreaterThan(0);
    expect((await new AxeBuilder({ page }).include("#benchmark").analyze()).violations).toEqual([]);

    expect(await visitor.number("#time")).toBe(time);
    await page.keyboard.press("Escape");
    await visitor.waitForTime(time + 0.1);
    await visitor.expectNoFailure();
    await visitor.leave();
  });

  /** Makes the workers take the software adapter for hardware. */
  const disguise = `for (const [name, value] of Object.entries({ isFallbackAdapter: false, device: "", description: "a card" }))
    Object.defineProperty(GPUAdapterInfo.prototype, name, { value });`;

  test(
    "a hardware adapter's tuning outlasts the visit, and a corrupt entry is replaced",
    { tags: "slow" },
    async () => {
      const before = (page) =>
        page.context().route("**/assets/main-*.js", async (route) => {
          const response = await route.fetch();
          return route.fulfill({ response, body: disguise + (await response.text()) });
        });
      const scene = {
        ...CLOUD,
        space: { ...CLOUD.space, points: [128, 128] },
        stages: [{ kind: "evolve", duration: 0.002, dt: 0.001 }],
      };
      const visitor = await Visitor.arrive(context, linkOf(scene), { before });
      const { page } = visitor;
      expect(await visitor.text("#engine")).toBe("GPU f32 · a card");

      /** The stored values, which `replacement` then takes the place of. */
      const stored = (replacement) =>
        page.evaluate(async (value) => {
          const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
          const shelf = (await done(indexedDB.open("keyval-store")))
            .transaction("keyval", "readwrite")
            .objectStore("keyval");
          const [keys, values] = await Promise.all([done(shelf.getAllKeys()), done(shelf.getAll())]);
          if (value) await done(shelf.put(value, keys[0]));
          return values;
        }, replacement);
      const first = await stored({ corrupt: true });
      expect(first[0]).toMatch(/lines of \d+ threads/);

      await page.reload();
      await page.locator("#starting").waitFor({ state: "detached" });
      await visitor.idle();
      const second = await stored();
      expect(second[0]).toMatch(/lines of \d+ threads/);
      expect(second).toEqual(expect.arrayContaining(first.slice(1)));
      await visitor.expectNoFailure();
      await visitor.leave();
    },
  );
});

describe("without WebGPU", () => {
  const context = useBrowser(false);

  test("the benchmark says why it cannot run, and a paused scene stays paused", async () => {
    const visitor = await Visitor.arrive(context, linkOf(CLOUD));
    await openBenchmark(visitor);
    await visitor.button("Start").click();
    expect(await visitor.page.locator("#benchmark").getByRole("alert").innerText()).toMatch(/no GPU to time: .*Chrome/);
    await visitor.page.keyboard.press("Escape");
    await visitor.idle();
    expect(await visitor.text(".tool.play")).toBe("Play");
    await visitor.expectNoFailure();
    await visitor.leave();
  });
});
