// The build puts this in the place of `engine.ts` for the entry `emberline/connect`.
import { clientError } from "../spark-error.js";

export function loadService(): never {
  throw clientError(
    "NO_ENGINE",
    'A local session needs the engine. Import "emberline" in place of "emberline/connect".',
  );
}
