import { resolve } from "node:path";
import { describe } from "vitest";
import { fileSystemSuite } from "../../test/support/file-system-suite.js";
import { folderWith } from "../../test/support/files.js";
import { MemoryFileSystem } from "./memory-file-system.js";
import { Mounts } from "./mounts.js";
import { Storage } from "./storage.js";

function mounted(point, root) {
  return { storage: new Storage(undefined, { mounts: new Mounts({ [point]: folderWith() }) }), root };
}

const FILE_SYSTEMS = {
  local: () => ({ storage: new Storage(), root: folderWith() }),
  memory() {
    const storage = new Storage();
    storage.mount("memory", new MemoryFileSystem());
    return { storage, root: "memory://bucket/root" };
  },
  "mounted bucket": () => mounted("gs://bucket/", "gs://bucket/root"),
  "mounted path": () => mounted("/mnt/emberline-test", resolve("/mnt/emberline-test")),
};

describe.each(Object.keys(FILE_SYSTEMS))("the %s file system", (name) => fileSystemSuite(FILE_SYSTEMS[name]));
