import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { Flags, UsageError } from "./flags.js";
import { RUNTIME_FLAGS, runtimeOptions } from "./runtime-flags.js";

const optionsOf = (args, environment = {}) => runtimeOptions(new Flags(RUNTIME_FLAGS, args, environment));

test("either side of a mount may hold an equals sign", () => {
  const folder = join(folderWith({ "k=1/a": "" }), "k=1");
  const { mounts } = optionsOf([], { EMBERLINE_MOUNT: `gs://a/day=1/=${folder};/mnt/a=${folder}` });
  expect(mounts).toEqual({ "gs://a/day=1/": folder, "/mnt/a": folder });
});

test.each([["gs://a"], ["gs://a/=/no/such/folder"], ["data=."], ["gs://a=.", "gs://a=.."]])(
  "--mount %s is a wrong flag",
  (...mounts) => expect(() => optionsOf(mounts.map((mount) => `--mount=${mount}`))).toThrow(UsageError),
);

test("the colons of a URL do not part allowed paths", () => {
  const allowed = [
    "/srv/a",
    "s3a://lake/raw",
    "jdbc:postgresql://db:5432/shop",
    "data",
    "2024",
    "jdbc:mysql://db:1",
    "/b",
  ];
  expect(optionsOf([], { EMBERLINE_ALLOW_PATH: allowed.join(delimiter) }).allowedPaths).toEqual(allowed);
});
