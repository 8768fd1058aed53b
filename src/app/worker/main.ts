import { expose } from "comlink";
import { Service } from "./service.ts";
import { lendThreadsIfIsolated } from "./threads.ts";

lendThreadsIfIsolated();
expose(new Service());
