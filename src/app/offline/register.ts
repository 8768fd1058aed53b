/** Has the browser keep the page for use offline, and says in the help how that stands. */
import { messageOf } from "../../errors.ts";
import { byId, setText } from "../dom.ts";
import { SECURE_ADDRESS } from "../gpu-advice.ts";
import type { Notices } from "../notices.ts";

const SCRIPT = "service-worker.js";

const tell = (text: string): void => setText(byId("offline"), text);

function offerRelease(release: ServiceWorker, notices: Notices): void {
  notices.offer("A new release of WebGPE is ready. Your work comes along.", "Reload", () => {
    const { port1, port2 } = new MessageChannel();
    release.addEventListener("statechange", () => release.state === "activated" && location.reload());
    port1.addEventListener("message", ({ data: takesOver }) => {
      const text = "Another tab still runs this release. The new one starts once all tabs of WebGPE are closed.";
      if (!takesOver) notices.notify({ text }, "remark");
    });
    port1.start();
    release.postMessage("take over", [port2]);
  });
}

/** A browser would go on showing a page that its server has dropped, even in place of another at that address. */
async function isWithdrawn(): Promise<boolean> {
  const response = await fetch(SCRIPT, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
  return response?.status === 404 || response?.status === 410;
}

async function register(notices: Notices | undefined): Promise<void> {
  const workers = navigator.serviceWorker;
  const isControlled = new Promise((resolve) =>
    workers.controller ? resolve(true) : workers.addEventListener("controllerchange", resolve),
  );
  if (workers.controller && (await isWithdrawn())) {
    await (await workers.getRegistration())?.unregister();
    throw new Error(`the server no longer has ${SCRIPT}`);
  }
  const registration = await workers.register(SCRIPT);
  const follow = (release: ServiceWorker | null): void => {
    const look = (): void => {
      if (release?.state === "installed" && registration.active && notices) offerRelease(release, notices);
      if (release?.state === "redundant" && !registration.active)
        tell("The page could not be saved for use offline, as a file did not arrive. The next visit tries again.");
    };
    release?.addEventListener("statechange", look);
    look();
  };
  follow(registration.installing ?? registration.waiting);
  registration.addEventListener("updatefound", () => follow(registration.installing));
  // A forced reload passes the service worker by, and leaves what it holds.
  if (!registration.active) await isControlled;
  // A list of labs that is at fault says so when it is opened.
  if (workers.controller) await (await import("../lab/files.ts")).fetchAllLabs().catch(() => {});
  tell("This page is saved in the browser, and works offline.");
}

/** Without `notices`, a new release waits in silence. */
export async function keepOffline(notices?: Notices): Promise<void> {
  if (!isSecureContext) return tell(`Use offline needs a secure address. ${SECURE_ADDRESS}`);
  if (import.meta.env.DEV) return tell("Only the built page works offline.");
  if (!("serviceWorker" in navigator)) return tell("This browser, or its private mode, cannot keep the page offline.");
  tell("Saving the page for use offline…");
  await register(notices).catch((error: unknown) =>
    tell(`The page is not saved for use offline: ${messageOf(error)}.`),
  );
}
