import { AxeBuilder } from "@axe-core/playwright";
import { describe, expect, onTestFinished, test } from "vitest";
import { allCases } from "../../src/verify/case.ts";
import { expectNear } from "../support/numbers.ts";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

const SCENE = { space: { points: [32] }, stages: [{ kind: "evolve", duration: 0 }] };

async function openPapers(context, query, options) {
  const visitor = await Visitor.arrive(context, query + linkOf(SCENE), options);
  onTestFinished(() => visitor.leave());
  await visitor.button("Explore").click();
  await visitor.page.getByRole("tab", { name: "Papers" }).click();
  const tab = visitor.page.locator(".papers");
  return {
    visitor,
    tab,
    unfold: (words) => tab.locator("summary", { hasText: words }).click(),
    status: (start) => tab.getByRole("status").filter({ hasText: start }).innerText(),
    async figures(id) {
      const rows = await tab
        .getByRole("group", { name: `Figures of ${id}` })
        .locator("tbody tr")
        .allInnerTexts();
      return rows.map((row) => row.split("\t"));
    },
  };
}

describe("without WebGPU", () => {
  const context = useBrowser(false);

  test("a case, and a paper, give their published values beside the computed ones", async () => {
    // One published value is misprinted on its way to the page.
    const before = (page) =>
      page.context().route("**/worker-*.js", async (route) => {
        const response = await route.fetch();
        return route.fulfill({ response, body: (await response.text()).replace("5.834, 4.898", "5.834, 4.899") });
      });
    const { visitor, tab, unfold, status, figures } = await openPapers(context, "", { before });
    await unfold("R. Ben, A. Besteiro");
    expect(await tab.locator(".paper > details > summary .name").allInnerTexts()).toEqual([
      ...new Set(allCases().map(({ citation }) => citation)),
    ]);
    await visitor.button("Run ben phase-periods").click();
    expect(await status("Done")).toBe("Done: 0 passed, 1 failed.");
    const [[, published, computed, tolerance, verdict], misprinted] = await figures("phase-periods");
    expect([published, tolerance, verdict]).toEqual(["5.834", "± 5×10⁻⁴", "agrees"]);
    expect(computed).not.toBe(published);
    expectNear(Number(computed), 5.834, 5e-4);
    expect([misprinted[1], misprinted[4]]).toEqual(["4.899", "differs"]);

    await visitor.button("Run 12 cases of peng").click();
    expect(await status("12 passed")).toBe("Done: 12 passed, 0 failed.");
    expect(
      (await new AxeBuilder({ page: visitor.page }).setLegacyMode().include("#explore").analyze()).violations,
    ).toEqual([]);
    await visitor.expectNoFailure();
  });

  test("a very long case is marked, and cancelling it keeps the verdicts so far", async () => {
    const { visitor, tab, unfold, status } = await openPapers(context, "", { colorScheme: "light" });
    await unfold("P. B. Blakie");
    expect(await tab.locator(".case summary", { hasText: "condensate-fractions" }).innerText()).toContain("very long");
    await visitor.button("Run blakie mode-count").click();
    await status("Done");
    await visitor.button("Run blakie condensate-fractions").click();
    await visitor.button("Run blakie quadrature-exact").click();
    expect(await status("step")).toMatch(/^Case 1 of 2: blakie condensate-fractions/);
    await visitor.button("Cancel").click();
    expect(await status("Cancelled")).toBe("Cancelled: 0 passed, 0 failed, 2 not run.");
    expect(await tab.locator(".paper", { hasText: "Blakie" }).locator(".standing").first().innerText()).toBe(
      "1 passed",
    );
  });

  test("all quick cases pass", { tags: "slow", timeout: 600_000 }, async () => {
    const { visitor, status } = await openPapers(context, "");
    const { length } = allCases().filter(({ quick }) => quick.length > 0);
    visitor.page.setDefaultTimeout(600_000);
    await visitor.button(`Run the ${length} quick cases`).click();
    expect(await status(/^(Done|Stopped)/)).toBe(`Done: ${length} passed, 0 failed.`);
  });
});

describe("with WebGPU", { tags: "slow" }, () => {
  const context = useBrowser(true);

  test("a case says what f32 widens, and what it leaves out", async () => {
    const { visitor, tab, unfold, status, figures } = await openPapers(context, "?engine=gpu");
    await unfold("S. Balac");
    expect(await tab.locator(".case summary").first().innerText()).toContain("2 of 3 left out in f32");
    await visitor.button("Run balac order-fundamental-soliton").click();
    expect(await status("Done")).toBe("Done: 1 passed, 0 failed.");
    const verdicts = (await figures("order-fundamental-soliton")).map((cells) => cells.at(-1));
    expect(new Set(verdicts)).toEqual(new Set(["agrees", "left out"]));

    await unfold("P. B. Blakie");
    await unfold(/quadrature-exact.*wider in f32/);
    await expect.poll(async () => (await figures("quadrature-exact"))[0]?.[3]).toContain("(f64: ");
  });
});
