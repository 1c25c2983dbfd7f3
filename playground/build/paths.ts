import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PLAYGROUND = fileURLToPath(new URL("..", import.meta.url));
export const REPOSITORY = join(PLAYGROUND, "..");
export const SITE = join(PLAYGROUND, "dist");
