import { parentPort } from "node:worker_threads";
import { createHelper } from "../engine/cpu/team-protocol.ts";

parentPort!.on("message", createHelper());
