import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { BOX, CLOUD } from "./on-either-engine.ts";
import { linkOf, Visitor } from "./visitor.ts";

/** Whatever is asked for once the field shows is held back. */
export async function expectSmallFirstLoad(context, query) {
  const sizes = [];
  const before = (page) =>
    page.context().route("**/*.js", async (route) => {
      if ((await page.locator("#starting").count()) === 0) return route.abort();
      const response = await route.fetch();
      sizes.push(gzipSync(await response.body()).length);
      return route.fulfill({ response });
    });
  const visitor = await Visitor.arrive(context, query + linkOf(CLOUD), { before });
  const bytes = sizes.reduce((sum, size) => sum + size);
  if (process.env.TEST_FIGURES) console.log(`first load ${query}: ${bytes} bytes`);
  expect(sizes.length, "the page's script and the worker's").toBeGreaterThanOrEqual(2);
  expect(bytes).toBeLessThan(250_000);
  expect((await visitor.picture()).brightness(await visitor.pixelOf([0, 0], BOX))).toBeGreaterThan(150);
  await visitor.leave();
}
