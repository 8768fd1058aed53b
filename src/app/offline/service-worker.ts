/**
 * Holds one whole release of the page. A newer one waits until no tab runs the old one, so that no tab ever has chunks
 * of both. Responses are kept with their headers, the isolation headers among them.
 */
import { clientsClaim } from "workbox-core";
import { addPlugins, precacheAndRoute, type PrecacheEntry } from "workbox-precaching";
import { registerRoute } from "workbox-routing";
import { NetworkFirst } from "workbox-strategies";

/** From scripts/offline-plugin.js. `entry` is the script that index.html loads. */
declare const RELEASE: { readonly entry: string; readonly files: PrecacheEntry[] };

/** TypeScript cannot load its library for workers beside that for the DOM. */
declare const self: {
  readonly registration: ServiceWorkerRegistration;
  readonly clients: { matchAll(options: { includeUncontrolled: true }): Promise<{ url: string }[]> };
  skipWaiting(): Promise<void>;
  addEventListener(type: "message", listener: (event: MessageEvent & { waitUntil(work: unknown): void }) => void): void;
};

/** A classroom's network may hang rather than fail. */
const PATIENCE_SECONDS = 3;
const { scope } = self.registration;
const { entry, files } = RELEASE;

addPlugins([
  {
    // A server that is halfway through an upload, or a proxy, may give the index.html of another release.
    async fetchDidSucceed({ request, response, event }) {
      const isIndex = event.type === "install" && request.url === `${scope}index.html`;
      if (isIndex && !(await response.clone().text()).includes(entry))
        throw new Error("index.html is of another release");
      return response;
    },
  },
]);
precacheAndRoute(files, { ignoreURLParametersMatching: [/.*/], cleanURLs: false });

registerRoute(
  ({ url }) => url.href.startsWith(`${scope}labs/`),
  new NetworkFirst({
    cacheName: `webgpe-labs-${scope}`,
    networkTimeoutSeconds: PATIENCE_SECONDS,
    fetchOptions: { cache: "no-cache" },
  }),
);
clientsClaim();

// A tab asks a waiting release to take over. It does if that tab is the only one, and answers whether it did.
self.addEventListener("message", (event) => {
  const takeOver = async (): Promise<void> => {
    const tabs = await self.clients.matchAll({ includeUncontrolled: true });
    const isAlone = tabs.filter(({ url }) => [scope, `${scope}index.html`].includes(url.split(/[?#]/)[0]!)).length <= 1;
    event.ports[0]?.postMessage(isAlone);
    if (isAlone) await self.skipWaiting();
  };
  event.waitUntil(takeOver());
});
