import { serve } from "./server.ts";

const port = process.argv[2];
try {
  const { url } = await serve(port === undefined ? undefined : Number(port));
  console.log(`The playground is at ${url} (Ctrl-C stops it)`);
} catch (error) {
  console.error(`error: cannot serve on port ${port}: ${(error as Error).message}`);
  process.exit(1);
}
