import { createHelper, type Letter } from "../../engine/cpu/team-protocol.ts";

const read = createHelper();
addEventListener("message", ({ data }: MessageEvent<Letter>) => read(data));
