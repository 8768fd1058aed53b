import { AxeBuilder } from "@axe-core/playwright";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeNpy } from "../../src/io/npy.ts";
import { range } from "../../src/math/arrays.ts";
import { expectNear } from "../support/numbers.ts";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

const context = useBrowser(false);

const LINE = { points: [64], box: [[-8, 8]] };
/** Its ground state has the energy √k/2 + lift. */
const SPRING = {
  title: "<b>Spring</b>",
  space: LINE,
  parameters: { k: { value: 1, min: 1, max: 4 }, lift: { value: 0, min: 0, max: 2 } },
  model: { potential: "k*x^2/2 + lift" },
  stages: [{ kind: "ground" }],
};

async function explore(scene, options = {}, browser = context, query = "") {
  const visitor = await Visitor.arrive(browser, typeof scene === "string" ? scene : query + linkOf(scene), options);
  onTestFinished(() => visitor.leave());
  const { page } = visitor;
  const tab = page.locator(".sweep");
  const choose = (name, label) => tab.getByRole("combobox", { name, exact: true }).selectOption({ label });
  const ended = () =>
    tab
      .getByRole("status")
      .filter({ hasText: /^(Done|Cancelled|Stopped)/ })
      .innerText();
  const enter = () => visitor.button("Explore").click();
  await enter();
  return {
    visitor,
    page,
    tab,
    choose,
    ended,
    enter,
    async vary(values, name = "Parameter") {
      const fields = tab.getByRole("group", { name, exact: true }).getByRole("spinbutton");
      for (const [i, value] of values.entries()) await fields.nth(i).fill(String(value));
    },
    run: () => visitor.button("Run the sweep").click().then(ended),
    point: (name) => tab.getByRole("button", { name: `${name}:` }),
    /** The last cell, which alone may hold commas, takes the rest of its line. */
    async table() {
      const [header, ...lines] = String((await visitor.download(() => visitor.button("Save CSV").click())).bytes)
        .trim()
        .split("\n");
      const names = header.split(",");
      return lines.map((line) => {
        const cells = line.split(",");
        const messages = cells.splice(names.length - 1).join();
        return {
          ...Object.fromEntries(cells.map((cell, i) => [names[i], cell === "" || isNaN(cell) ? cell : Number(cell)])),
          messages,
        };
      });
    },
    async opened(words) {
      await page.locator("#notices").getByText(words).waitFor();
      await visitor.idle();
      return (await visitor.observables()).at(-1);
    },
    violations: async () => (await new AxeBuilder({ page }).setLegacyMode().include("#explore").analyze()).violations,
  };
}

test("a curve goes on past a failed point, saves its table, and opens a point live", async () => {
  const { visitor, page, tab, vary, run, point, choose, table, opened, enter, violations } = await explore({
    ...SPRING,
    model: { potential: "k*x^2/2 + lift + 1/k" },
  });
  const energyAt = (k) => Math.sqrt(k) / 2 + 1 / k;
  await vary([4, 1, 3]);
  await visitor.button("Run the sweep").click();
  await expect
    .poll(() => tab.getByRole("alert").innerText())
    .toBe("k, To: 1 is not above 4. Give the lower end first.");

  await vary([0, 8, 3]);
  expect(await run()).toBe("Done: 3 of 3 points, 1 failed.");
  expect(await tab.locator(".remarks").innerText()).toMatch(/^Failed at k = 0\. model\.potential: /);
  const [failed, ...others] = await table();
  expect(failed).toMatchObject({ status: "bad-input", parameter_k: 0, energy: "" });
  expect(failed.messages).toContain("model.potential");
  expect(others.map(({ status, parameter_k }) => [status, parameter_k])).toEqual([
    ["done", 4],
    ["done", 8],
  ]);
  others.forEach(({ energy, parameter_k }) => expectNear(energy, energyAt(parameter_k), 1e-8));

  // ⟨x²⟩ = 1/(2√k).
  await choose("Observable", "rms: x");
  expect(await point("k = 4").getAttribute("aria-label")).toBe("k = 4: rms: x 0.5");
  await point("k = 0").click();
  expect(await tab.locator(".detail").innerText()).toContain("model.potential");
  expect(await violations()).toEqual([]);

  await tab.locator(".u-over").click();
  expectNear((await opened("The point at k = 4 is now the running state")).energy, energyAt(4), 1e-8);
  expect(await visitor.field("k").inputValue()).toBe("4");

  await enter();
  await point("k = 0").focus();
  for (const key of ["ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  expectNear((await opened("The point at k = 8 is now")).energy, energyAt(8), 1e-8);

  await visitor.follow({ space: LINE, stages: [{ kind: "ground" }] });
  await enter();
  expect(await tab.innerText()).toMatch(/this scene has none[^]*This sweep is of “<b>Spring<\/b>”/);
  await visitor.button("Edit the scene").click();
  expect(await page.locator("#scene-text").isVisible()).toBe(true);
  await visitor.expectNoFailure();
});

test("two parameters fill a heat map on the page's own grid, and a tap first chooses a cell", async () => {
  const scene = {
    ...SPRING,
    space: { ...LINE, points: [512] },
    stages: [{ kind: "evolve", duration: 0.1 }],
    page: { cpuPoints: [64] },
  };
  const phone = { viewport: { width: 390, height: 800 }, hasTouch: true, colorScheme: "light" };
  const { visitor, page, tab, vary, run, point, choose, table, opened, violations } = await explore(scene, phone);
  await choose("Second parameter", "lift");
  await choose("Each point runs", "Only a ground state");
  await vary([1, 4, 2]);
  await vary([0, 2, 3], "Second parameter");
  expect(await run()).toBe("Done: 6 of 6 points.");
  for (const { energy, parameter_k, parameter_lift } of await table())
    expectNear(energy, Math.sqrt(parameter_k) / 2 + parameter_lift, 1e-8);

  const cells = ["k = 1, lift = 0", "k = 4, lift = 0", "k = 1, lift = 2"].map(point);
  const [corner, right, top] = await Promise.all(cells.map((cell) => cell.boundingBox()));
  expect([right.x > corner.x, right.y === corner.y, top.x === corner.x, top.y < corner.y]).not.toContain(false);
  // On paper, more is darker.
  const lightness = (cell) =>
    cell.evaluate(({ style }) => style.backgroundColor.match(/\d+/g).reduce((a, b) => +a + +b));
  const shades = await Promise.all(cells.map(lightness));
  expect([shades[0] > shades[1], shades[1] > shades[2]]).toEqual([true, true]);
  expect(await tab.locator(".colour-bar").innerText()).toMatch(/1\s+2[^]*energy/);
  expect(await page.locator("#explore-body").evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
  expect(await violations()).toEqual([]);

  await cells[2].tap();
  expect(await tab.locator(".detail").innerText()).toMatch(/k = 1, lift = 2\s+energy: 2.5/);
  await cells[2].tap();
  await page.getByText("is now the running state").waitFor();
  await page.setViewportSize({ width: 960, height: 640 });
  expectNear((await opened("is now the running state")).energy, 2.5, 1e-8);
  expect((await visitor.state()).shape).toEqual([64]);
  await visitor.expectNoFailure();
});

test("a sweep that is cancelled keeps the points that had ended, and their warnings", async () => {
  const { visitor, tab, vary, choose, point, ended, table } = await explore({
    ...SPRING,
    space: { points: [64], box: [[-2, 2]] },
    stages: [{ kind: "evolve", duration: 20, dt: 0.001 }],
  });
  await choose("Parameter", "lift");
  await vary([0, 1, 2000]);
  await visitor.button("Run the sweep").click();
  await point("lift = 0").locator("img").waitFor({ state: "attached" });
  await visitor.button("Cancel").click();
  const count = Number(/^Cancelled: (\d+) of 2,000 points, \1 with warnings/.exec(await ended())[1]);
  const rows = await table();
  expect(rows).toHaveLength(count);
  expect(rows[0].messages).toContain("space.box");
  expect(await tab.locator(".remarks").innerText()).toMatch(/^Warning at lift = 0\. .*space\.box/);
  await visitor.expectNoFailure();
});

test("up and down, a self-trapped cloud stays in its well after the other has become the lower", async () => {
  const { vary, choose, run, table, point, opened } = await explore({
    space: LINE,
    parameters: { tilt: -0.1 },
    model: { potential: "(x^2 - 4)^2/4 + tilt*x", g: -2 },
    stages: [{ kind: "ground" }],
  });
  await choose("Points start", "Up and down");
  await vary([-1.5, 1.5, 7]);
  expect(await run()).toMatch(/^Done: 14 of 14 points/);
  const [up, down] = (await table()).filter(({ parameter_tilt }) => parameter_tilt === 0);
  expect([up.direction, down.direction]).toEqual(["up", "down"]);
  // Without a tilt the two are mirror images.
  expect(up.centre_x).toBeGreaterThan(1.5);
  expectNear(down.centre_x, -up.centre_x, 1e-5);
  await point("tilt = 0, going down").click();
  expectNear((await opened("going down is now")).centre_x, down.centre_x, 1e-9);
});

test("points start from a scene's file, and open with their clock", async () => {
  const { visitor, page, vary, run, point, opened, enter } = await explore(SPRING);
  const values = Float64Array.from(range(64).flatMap((j) => [Math.exp(-((j / 4 - 9) ** 2) / 2), 0]));
  const scene = {
    space: LINE,
    parameters: { push: 2 },
    model: { potential: "x^2/2 - t*x/push" },
    initial: { file: "start.npy" },
    stages: [{ kind: "evolve", duration: 1, dt: 0.001 }],
  };
  await page.keyboard.press("Escape");
  await visitor.drop({ "scene.json": JSON.stringify(scene), "start.npy": encodeNpy({ shape: [64], values }) });
  await enter();
  await vary([0.5, 1, 2]);
  expect(await run()).toBe("Done: 2 of 2 points.");
  await point("push = 1").click();

  // The centre obeys x'' = t - x from x = 1 at rest.
  const expectOnTrack = ({ time, centre_x }) => expectNear(centre_x, Math.cos(time) + time - Math.sin(time), 1e-6);
  const end = await opened("is now the running state");
  expectNear(end.time, 1, 1e-9);
  expectOnTrack(end);
  await visitor.playFor(0.2);
  expectOnTrack((await visitor.observables()).at(-1));
  await visitor.press("Reset");
  expectOnTrack((await visitor.observables()).at(-1));
  await visitor.expectNoFailure();
});

test("the defaults draw the staircase of vortices", { tags: "slow" }, async () => {
  const { run, tab } = await explore("?scene=staircase");
  expect(await run()).toBe("Done: 19 of 19 points.");
  const labels = await tab.locator(".points button").evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
  const counts = labels.map((label) => Number(/vortices (\d+)$/.exec(label)[1]));
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  // The gallery's test finds the first step at 0.423, and Kishor Kumar et al. have 7 at 0.8.
  expect([8, 9, 16].map((step) => labels[step])).toEqual([
    "omega = 0.4: vortices 0",
    "omega = 0.45: vortices 1",
    "omega = 0.8: vortices 7",
  ]);
});

test("states are kept up to 256 MiB, and a later point is run again", { tags: "slow" }, async () => {
  const space = {
    points: [1024, 1024],
    box: [
      [-8, 8],
      [-8, 8],
    ],
  };
  const { vary, choose, run, point, tab, opened } = await explore({
    ...SPRING,
    space,
    model: { potential: "k*r^2/2 + lift" },
    initial: { psi: "exp(-r^2/2)" },
    stages: [{ kind: "evolve", duration: 0 }],
  });
  await choose("Parameter", "lift");
  await vary([1, 18, 18]);
  expect(await run()).toBe("Done: 18 of 18 points.");
  await point("lift = 16").hover();
  expect(await tab.locator(".detail button").innerText()).toBe("Open live");
  await point("lift = 17").click();
  expectNear((await opened("There was no room to keep its state")).energy, 18, 1e-8);
});

describe("with WebGPU", { tags: "slow" }, () => {
  const gpu = useBrowser(true);

  test("a sweep runs in f32", async () => {
    const { tab, vary, run, table } = await explore(SPRING, {}, gpu, "?engine=gpu");
    await vary([1, 4, 3]);
    expect(await run()).toBe("Done: 3 of 3 points.");
    expect(await tab.innerText()).toContain("GPU f32");
    for (const { energy, parameter_k } of await table()) expectNear(energy, Math.sqrt(parameter_k) / 2, 1e-5);
  });
});
