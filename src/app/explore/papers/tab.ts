import type { MountTab } from "../explorer.ts";

export const mount: MountTab = () => () => {};
