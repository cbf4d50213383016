import { hasOwnFiles } from "../../evaluator/worker-files.js";
import { clientError } from "../spark-error.js";

/** The service is loaded here and nowhere else, so that remote sessions never load the engine. */
export async function loadService() {
  if (!hasOwnFiles()) {
    const advice = 'Mark "emberline" as external in your bundler, as with esbuild\'s --external:emberline.';
    throw clientError(
      "NO_ENGINE",
      `A local session needs the files of its package, and this code has been bundled. ${advice}`,
    );
  }
  return (await import("../../server/service.js")).ConnectService;
}
