import { AxeBuilder } from "@axe-core/playwright";
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/numbers.ts";
import { BOX, CLOUD } from "./on-either-engine.ts";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

const context = useBrowser(false);
const LAPTOP = { viewport: { width: 1366, height: 768 } };

const fence = (kind, content) =>
  `\`\`\`${kind}\n${typeof content === "string" ? content : JSON.stringify(content)}\n\`\`\`\n\n`;

/** By Kohn's theorem a displaced cloud swings at the trap's frequency. `text` goes wherever a lab can have words. */
function swingLab(text, prose = text) {
  const scene = {
    title: text,
    space: { points: [32, 32], box: BOX },
    parameters: { w: { value: 1, min: 0.5, max: 2 } },
    model: { potential: "w^2*r^2/2", g: 2 },
    initial: { psi: "exp(-((x - 0.5)^2 + y^2)/2)" },
    stages: [{ kind: "evolve", duration: 7, dt: 0.01 }],
    page: { speed: 2 },
  };
  const table = {
    title: text,
    scene: "swing",
    vary: { w: "$w$" },
    rows: [1, 1.25],
    columns: { f: { label: text, measure: "frequency", of: "centre_x", theory: "w", tolerance: "1%" } },
    plot: { x: "w", y: "f", curves: [{ label: text, formula: "2*w" }] },
  };
  const blocks = [
    fence("lab", { version: 1 }),
    fence("scene swing", scene),
    fence("step", { label: text, scene: "swing" }),
    fence("table swings", table),
    fence("question", text),
  ];
  return `# ${text}\n\n${prose}\n\n${blocks.join("")}`;
}

async function openFile(visitor, text) {
  if (!(await visitor.page.locator("#labs").isVisible())) await visitor.button("Labs").click();
  await visitor.page.locator("[data-lab]").first().waitFor();
  await visitor.page.locator("#lab-picker").setInputFiles({ name: "own.md", mimeType: "", buffer: Buffer.from(text) });
}

function tableIn({ page }, name) {
  const table = page.locator(`[data-table="${name}"]`);
  const press = (label) => table.getByRole("button", { name: label, exact: true }).click();
  const fill = async (setting) => (await press(`Run ${setting}`), await press(`Record ${setting}`));
  return { table, press, fill, status: () => table.getByRole("status").innerText() };
}

/** Saves the report, and shows it in a tab of its own. */
async function openReport(visitor) {
  const { name, bytes } = await visitor.download(() => visitor.button("Save the report").click());
  const report = await visitor.page.context().newPage();
  await report.setContent(String(bytes));
  return { name, report };
}

test("a student goes through a lab, with a reload in the middle, to its report", async () => {
  const visitor = await Visitor.arrive(context, linkOf(CLOUD), LAPTOP);
  const { page } = visitor;
  await visitor.button("Labs").click();
  await page.getByRole("button", { name: /^From Gaussian to Thomas-Fermi/ }).click();
  await page.waitForURL("**/?lab=thomas-fermi");
  await page.locator(".step", { hasText: "to 200" }).click();
  await expect.poll(() => visitor.field("g").inputValue(), { timeout: 60_000 }).toBe("200");
  await page.getByLabel("Question 1").fill("It flattens.\nThe edge stays round.");

  const { table, press, fill } = tableIn(visitor, "weak");
  const energyAt = async (g) => Number(await table.getByLabel(`E at g = ${g}`, { exact: true }).inputValue());
  await fill("g = 0");
  await table.getByLabel("g of a new row").fill("0.5");
  await press("Add a row");

  await visitor.reload();
  expect(await page.getByLabel("Question 1").inputValue()).toBe("It flattens.\nThe edge stays round.");
  expect([await energyAt(0), await visitor.text("#title")]).toEqual([1, "A trapped cloud"]);
  await fill("g = 0.5");
  // The oscillator's ground state, perturbed to second order. The third is of the size (g/4π)³.
  const perturbed = 1 + 0.5 / (4 * Math.PI) - (Math.log(4 / 3) * 0.5 ** 2) / (8 * Math.PI ** 2);
  expectNear(await energyAt(0.5), perturbed, 2e-4);
  await table.getByLabel("E at g = 3", { exact: true }).fill("2");
  await page.getByLabel("Your name").fill("A Student");
  expect([await table.locator(".agrees").count(), await table.locator(".differs").count()]).toEqual([2, 1]);
  expect((await new AxeBuilder({ page }).setLegacyMode().include("#lab").analyze()).violations).toEqual([]);

  const lines = String((await visitor.download(() => press("Save CSV"))).bytes).split("\n");
  expect(lines[0]).toBe("g,E,E theory,E tolerance,Kinetic share");
  const [, energy, , , kineticShare] = lines[1].split(",").map(Number);
  expectNear(energy, 1, 1e-9);
  expectNear(kineticShare, 0.5, 1e-5);

  const { name, report } = await openReport(visitor);
  expect(name).toBe("a-student-from-gaussian-to-thomas-fermi.html");
  expect(await report.locator("body").innerText()).toMatch(/A Student[^]*It flattens.\nThe edge stays round/);
  expect(await report.locator("tr", { hasText: /^0\.5/ }).innerText()).toMatch(/^0\.5\s+1\.03\d+\s+✓/);
  expect(
    await report
      .getByRole("img", { name: /^Plot of E/ })
      .locator("circle")
      .count(),
  ).toBe(3);
  expect(
    await report
      .locator("img")
      .first()
      .evaluate((image) => image.naturalWidth),
  ).toBeGreaterThan(300);
  await visitor.expectNoFailure();
  await visitor.leave();
});

test(
  "a row that is early or disturbed says why it cannot be recorded, and two tabs fill one table",
  { tags: "slow" },
  async () => {
    const visitor = await Visitor.arrive(context, linkOf(CLOUD), { ...LAPTOP, reducedMotion: "no-preference" });
    await visitor.button("Pause").click();
    const slow = swingLab("Swings").replace('"speed":2', '"speed":0.001');
    await openFile(visitor, slow);
    const { table, press, status } = tableIn(visitor, "swings");
    await press("Run w = 1.25");
    await expect.poll(status, { timeout: 60_000 }).toBe("w = 1.25: record it once the run has reached t = 7.");
    await visitor.field("w").fill("1.5");
    await visitor.field("w").press("Enter");
    await expect.poll(status, { timeout: 60_000 }).toBe("The run was changed: a slider was moved. Start it again.");

    await press("Run w = 1.25");
    await table.getByRole("button", { name: "Skip w = 1.25" }).waitFor();
    await visitor.field("Speed").fill("2");
    await visitor.field("Speed").press("Enter");
    await visitor.button("Skip ahead").click();
    await press("Record w = 1.25");
    await visitor.button("Pause").click();
    const field = ({ page }, w) => page.getByLabel(`Swings at w = ${w}`, { exact: true });
    expectNear(Number(await field(visitor, 1.25).inputValue()), 1.25, 1e-3);

    await field(visitor, 1).fill("one");
    await field(visitor, 1).press("Enter");
    expect(await table.getByRole("alert").innerText()).toMatch(/^Swings at w = 1: "one" is not a number/);

    const other = await visitor.openTab(new URL(linkOf(CLOUD), context.server.address).href);
    await openFile(other, slow);
    await field(other, 1).fill("0.99");
    await other.page.getByLabel("Question 1").fill("From the other tab");
    await expect
      .poll(() => visitor.page.getByLabel("Question 1").inputValue(), { timeout: 60_000 })
      .toBe("From the other tab");
    await other.page.close();

    await visitor.page.evaluate(() => {
      for (const key of Object.keys(localStorage)) if (key.endsWith("answer 1")) localStorage.setItem(key, "{");
    });
    await visitor.reload();
    expect(await visitor.text("#lab > .problem")).toMatch(/answer to question 1 cannot be read/);
    expect(await field(visitor, 1).inputValue()).toBe("0.99");
    expectNear(Number(await field(visitor, 1.25).inputValue()), 1.25, 1e-3);

    visitor.page.once("dialog", (dialog) => dialog.accept());
    await visitor.button("Erase my work").click();
    expect(await field(visitor, 1.25).inputValue()).toBe("");
    await visitor.expectNoFailure();
    await visitor.leave();
  },
);

test("nothing in a lab file, a name or an answer becomes markup, script, a request or a formula", async () => {
  const markup = `=1+1</title></textarea><img src=x onerror="window.taken=1"><script>window.taken=1</script>`;
  const tex = String.raw`$\href{javascript:window.taken=1}{a}$ $\includegraphics{x.png}$ $\htmlClass{taken}{b}$`;
  const broken = String.raw`$\text{</annotation><img src=x>}$ $\nonsense$ $${"{".repeat(20_000)}$`;
  const visitor = await Visitor.arrive(context, linkOf(CLOUD), { viewport: { width: 390, height: 800 } });
  const { page } = visitor;
  const requests = [];
  page.context().on("request", (request) => /\/x(\.png)?$/.test(request.url()) && requests.push(request.url()));

  await openFile(visitor, swingLab("Faulty").replace('"rows"', '"<b>rows"'));
  await expect
    .poll(() => visitor.text("#labs-problem"), { timeout: 60_000 })
    .toMatch(/^own\.md, line \d+, <b>rows: there is no such key/);
  await openFile(visitor, swingLab(`${markup} ${tex}`, `${markup} ${tex} ${broken}`));
  const { press, fill } = tableIn(visitor, "swings");
  await fill("w = 1");
  for (const label of ["Question 1", "Your name"]) await page.getByLabel(label).fill(markup);
  const header = String((await visitor.download(() => press("Save CSV"))).bytes).split("\n")[0];
  expect(header).toMatch(/^w,"'=1\+1<\/title>/);
  expect(header).not.toMatch(/(^|,)"?=/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  const { report } = await openReport(visitor);
  for (const root of [page.locator("#lab"), report.locator("html")]) {
    expect(await root.locator('script, a, [href], [onerror], .taken, img:not([src^="data:"])').count()).toBe(0);
    expect(await root.innerText()).toContain(markup);
    expect(await root.evaluate(() => window.taken)).toBeUndefined();
  }
  expect([await report.locator(".answer").innerText(), requests]).toEqual([markup, []]);
  await visitor.expectNoFailure();
  await visitor.leave();
});

test("?lab= opens a lab on its first scene, and names the labs if there is no such one", async () => {
  const visitor = await Visitor.arrive(context, "?lab=thomas-fermi");
  expect([await visitor.text("#lab-title"), await visitor.text("#title")]).toEqual([
    "From Gaussian to Thomas-Fermi",
    "A cloud on a line",
  ]);
  await visitor.page.goto(`${context.server.address}?lab=../index${linkOf(CLOUD)}`);
  await visitor.started();
  expect(await visitor.page.getByRole("alert").innerText()).toMatch(
    /^\?lab: there is no lab "..\/index". Choose from .*thomas-fermi/,
  );
  await visitor.leave();
});

describe("with WebGPU", { tags: "slow" }, () => {
  const withGpu = useBrowser(true);

  test("a row that is skipped is measured all the way, and its run outlasts a reload", async () => {
    const visitor = await Visitor.arrive(withGpu, `?engine=gpu${linkOf(CLOUD)}`, LAPTOP);
    await openFile(visitor, swingLab("Swings"));
    await tableIn(visitor, "swings").fill("w = 1.25");
    expectNear(Number(await visitor.page.getByLabel("Swings at w = 1.25").inputValue()), 1.25, 1e-3);
    await visitor.stored();
    await visitor.reload();
    expect([await visitor.text("#engine"), await visitor.text("#time")]).toEqual([
      expect.stringMatching(/^GPU/),
      "7.00",
    ]);
    await visitor.expectNoFailure();
    await visitor.leave();
  });
});
