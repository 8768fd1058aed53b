import { expect, test } from "vitest";
import { expectNear } from "../support/numbers.ts";
import { BOX, CLOUD } from "./on-either-engine.ts";
import { linkOf, storedTimes, useBrowser, Visitor } from "./visitor.ts";

const context = useBrowser(false);

test("a reload brings back the scene as edited, its state, clock, chart and view, until one starts afresh", async () => {
  const visitor = await Visitor.arrive(context, linkOf(CLOUD));
  await visitor.enter("g", "300");
  await visitor.enter("Potential V", "r^2/2 + x/4");
  await visitor.press("Wall");
  await visitor.drag(await visitor.pixelOf([-1, 2], BOX), await visitor.pixelOf([1, 2], BOX));
  await visitor.press("Phase");
  await visitor.press("Cool");
  await visitor.playFor(0.2);
  await visitor.page.keyboard.press("+");
  await visitor.stored();
  const work = async () => ({
    scene: JSON.parse((await visitor.save("Scene")).bytes),
    state: await visitor.state(),
    times: (await visitor.observables()).map(({ time }) => time),
    isZoomed: await visitor.page.locator("#home").isVisible(),
    isCooling: await visitor.button("Stop cooling").isVisible(),
  });
  const before = await work();
  expect(before).toMatchObject({ scene: { walls: [{}], page: { view: "phase" } }, isZoomed: true, isCooling: true });

  await visitor.reload();
  expect(await work()).toEqual(before);
  // With no time between an edit and the reload, the stored run lags behind the scene.
  await visitor.enter("g", "111");
  await visitor.reload();
  expect([await visitor.field("g").inputValue(), await visitor.state()]).toEqual(["111", before.state]);

  await visitor.press("Start afresh");
  expect([await visitor.field("g").inputValue(), await visitor.number("#time")]).toEqual(["250", 0]);
  await visitor.expectNoFailure();
  await visitor.leave();
});

test("two tabs keep their own work, and an address that is newly opened wins over it", { tags: "slow" }, async () => {
  const first = await Visitor.arrive(context, linkOf(CLOUD));
  await first.enter("g", "100");
  await first.press("Step");
  await first.stored();
  const second = await first.openTab(first.page.url());
  expect(await second.field("g").inputValue()).toBe("250");
  await second.enter("g", "400");
  await second.stored();

  for (const [tab, g, time] of [
    [first, "100", 0.01],
    [second, "400", 0],
  ]) {
    await tab.reload();
    expect(await tab.field("g").inputValue()).toBe(g);
    expectNear(await tab.number("#time"), time, 1e-12);
  }
  const address = second.page.url();
  await second.page.goto("about:blank");
  await second.page.goto(address);
  await second.started();
  expect(await second.field("g").inputValue()).toBe("250");
  await first.leave();
});

test("a damaged state costs only the state, and a damaged scene is named", async () => {
  const visitor = await Visitor.arrive(context, linkOf(CLOUD));
  const { page } = visitor;
  await visitor.enter("g", "100");
  await visitor.press("Step");
  await visitor.stored();
  // From another page of the server, as this one would store its work again on leaving.
  const meddle = async (action, argument) => {
    await page.goto(`${context.server.address}icon.svg`);
    await page.evaluate(action, argument);
    await page.goBack();
    await visitor.started();
  };
  await meddle(storedTimes, "nonsense");
  expect(await visitor.text("#notices")).toMatch(/The stored state is gone or damaged/);
  expect([await visitor.field("g").inputValue(), await visitor.number("#time")]).toEqual(["100", 0]);

  await visitor.stored();
  await meddle(() => Object.keys(sessionStorage).forEach((key) => sessionStorage.setItem(key, '{"version":2}')));
  expect(await page.getByRole("alert").innerText()).toMatch(/cannot be read/);
  expect([await visitor.field("g").inputValue(), visitor.errors]).toEqual(["250", []]);
  await visitor.leave();
});

test("without storage the page says so, and runs", async () => {
  const refuseStorage = () => {
    for (const name of ["localStorage", "sessionStorage", "indexedDB"])
      Object.defineProperty(window, name, { get: () => new URL("refused") });
  };
  const visitor = await Visitor.arrive(context, linkOf(CLOUD), { before: (page) => page.addInitScript(refuseStorage) });
  await visitor.page.getByText("storage is off or full").waitFor();
  await visitor.press("Step");
  expect(await visitor.text("#time")).toBe("0.01");
  await visitor.expectNoFailure();
  await visitor.leave();
});
