import { AxeBuilder } from "@axe-core/playwright";
import { expect, onTestFinished, test } from "vitest";
import { encodeNpy } from "../../src/io/npy.ts";
import { coherentState, fourier } from "../study/exact-scenes.ts";
import { sampled } from "../support/scenes.ts";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

const context = useBrowser(false);
const { scene, figures } = coherentState(fourier(4096, 12), { dt: 0.025, duration: 1e6 });
/** Only on its small grid are these steps stable. */
const SWING = { ...scene, title: "<b>Swing</b>", observe: { "<i>=1</i>": "density" }, page: { cpuPoints: [64] } };

/** At t = 1. */
const { centre_x: CENTRE } = coherentState(fourier(64, 12), {}).figures;

async function openTab(name) {
  const visitor = await Visitor.arrive(context, linkOf(SWING), { reducedMotion: "no-preference" });
  onTestFinished(() => visitor.leave());
  const { page } = visitor;
  await visitor.button("Explore").click();
  await page.getByRole("tab", { name }).click();
  const tab = page.getByRole("tabpanel", { name });
  const menu = (label) => tab.getByRole("combobox", { name: label, exact: true });
  const press = (label) => tab.getByRole("button", { name: label, exact: true }).click();
  return {
    tab,
    menu,
    press,
    async until(time) {
      await menu("Run").selectOption("until");
      await tab.getByRole("spinbutton", { name: "Until t" }).fill(time);
    },
    cellsOf: (row) => tab.getByRole("row").filter({ hasText: row }).getByRole("cell").allInnerTexts(),
    csv: async (label) =>
      String((await visitor.download(() => press(label))).bytes)
        .trim()
        .split("\n"),
    async expectSound() {
      expect(await tab.getByRole("heading", { name: "<b>Swing</b>, at t =" }).count()).toBe(1);
      expect((await new AxeBuilder({ page }).setLegacyMode().include("#explore").analyze()).violations).toEqual([]);
      await visitor.expectNoFailure();
    },
  };
}

test("methods are compared side by side, and one that blows up is marked", async () => {
  const { tab, menu, press, until, cellsOf, csv, expectSound } = await openTab("Compare methods");
  const refused = menu("Against").getByRole("option", { name: /^ring-splitting works only/ });
  expect(await refused.isDisabled()).toBe(true);

  await menu("Run").selectOption("whole");
  await press("Compare");
  await tab.getByText(/^Running the reference/).waitFor();
  await press("Cancel");
  await tab.getByText("Cancelled.").waitFor();

  await menu("Against").selectOption("lie-trotter");
  await menu("Fourth").selectOption("rk4");
  await until("4");
  await press("Compare");
  await tab.getByText("Done.").waitFor();
  const rows = await Promise.all(["strang", "lie-trotter", "rk4"].map(cellsOf));
  expect(rows.map((cells) => Math.round(cells.at(-1)))).toEqual([2, 1, 4]);
  expect(rows[2][0]).toBe("blow-up");
  expect(await tab.getByRole("img", { name: /^Picture/ }).count()).toBe(5);
  expect(
    await tab
      .getByRole("img", { name: /^Chart/ })
      .locator("canvas")
      .count(),
  ).toBe(3);

  await press("Show dt 0.1");
  await tab.getByText(/^rk4: Blow-up/).waitFor();
  expect(await tab.getByRole("img", { name: /^Picture/ }).count()).toBe(3);
  expect((await csv("Save CSV")).length).toBe(1 + 3 * 5);
  expect((await csv("Save drift"))[0]).toBe("method,dt,time,normDrift,energyDrift");
  await expectSound();
});

test("a convergence check shows only digits that are right", async () => {
  const { tab, press, until, cellsOf, csv, expectSound } = await openTab("Convergence");
  await until("-1");
  await press("Check");
  await tab.getByRole("alert").filter({ hasText: "Until t: -1 is not within the scene's duration" }).waitFor();

  await until("1");
  await press("Check");
  await tab.getByText("Done.").waitFor();
  const [digits, , limit] = await cellsOf("centre: x");
  const trusted = await tab.getByRole("row").filter({ hasText: "centre: x" }).locator("strong").innerText();
  expect([Number(digits) >= 3, limit, trusted.length]).toEqual([true, "step", "0.".length + Number(digits)]);
  expect(Math.abs(trusted - CENTRE)).toBeLessThan(10 ** -digits);
  expect(await tab.getByRole("rowheader", { name: "<i>=1</i>" }).count()).toBe(1);
  await tab.getByText("Varied the grid: 64 → 90 → 128.").waitFor();

  const energy = (await csv("Save CSV")).find((line) => line.startsWith("energy,")).split(",");
  expect(Math.abs(energy[2] - figures.energy)).toBeLessThan(Number(energy[3]));
  await expectSound();
});

test("a check starts from the file that came with the scene", { tags: "slow" }, async () => {
  const space = fourier(64, 12);
  const values = sampled(space, (x) => [Math.exp(-((x - 2) ** 2) / 2), 0]);
  const own = { space, initial: { file: "start.npy" }, stages: [{ kind: "evolve", duration: 1, dt: 0.01 }] };
  const visitor = await Visitor.arrive(context, linkOf({ ...own, initial: {} }));
  await visitor.drop({ "own.json": JSON.stringify(own), "start.npy": encodeNpy({ shape: [64], values }) });
  await visitor.button("Explore").click();
  await visitor.page.getByRole("tab", { name: "Convergence" }).click();
  await visitor.button("Check").click();
  const centre = visitor.page.getByRole("row").filter({ hasText: "centre: x" }).locator("strong");
  expect(Number(await centre.innerText())).toBeCloseTo(2 * Math.cos(1), 2);
  await visitor.leave();
});
