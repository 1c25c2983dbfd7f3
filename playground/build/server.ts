import { context } from "esbuild";
import { SITE } from "./paths.ts";

export interface Server {
  url: string;
  close(): Promise<void>;
}

/** Serves the built site to this machine only. Without a port, it takes a free one from 8000. */
export async function serve(port?: number): Promise<Server> {
  const host = "127.0.0.1";
  const server = await context({ logLevel: "silent" });
  const address = await server.serve({ servedir: SITE, host, port });
  return { url: `http://${host}:${address.port}/`, close: () => server.dispose() };
}
