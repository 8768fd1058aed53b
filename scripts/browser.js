// Opens the built page in a headless Chromium, for the tests and the thumbnails.
import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { findChromium, SOFTWARE_WEBGPU_FLAGS } from "./graphics.js";

/** Chromium heeds only the last list, so this one has to repeat what we need of Playwright's. */
const UNWANTED_FEATURES = [
  // The address bar's hidden pages cost each new window more than our page does.
  ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup"],
  // These would ask other hosts.
  ["AimEnabled", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch", "Translate"],
  // These would upset the automation.
  ["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "PaintHolding"],
  ["HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "TcpPortRandomizationWin"],
].flat();
const QUIET = [
  `--disable-features=${UNWANTED_FEATURES}`,
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];
/** Not the root, so that every use shows that the page works from any folder. */
const FOLDER = "/some/folder";

/** `files` answers the requests, with their paths taken from the page's folder. */
export async function servePage(files = sirv("dist/page")) {
  const server = createServer((request, response) => {
    if (!request.url.startsWith(`${FOLDER}/`)) return response.writeHead(404).end();
    request.url = request.url.slice(FOLDER.length);
    return files(request, response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    address: `http://127.0.0.1:${server.address().port}${FOLDER}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Without `webGpu` the browser has no adapter at all. */
export async function launchBrowser({ webGpu, args = [] }) {
  return chromium.launch({
    executablePath: await findChromium(),
    args: [...QUIET, ...(webGpu ? SOFTWARE_WEBGPU_FLAGS : ["--disable-gpu"]), ...args],
  });
}
