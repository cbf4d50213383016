import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";

const MODULES = ["storage/paths", "storage/windows-paths", "storage/storage", "storage/mounts"].concat(
  ["files/glob", "files/partition-names", "files/engine-paths", "delta/log/paths"].map((name) => `connectors/${name}`),
);

/** The real modules, as they are on a system whose `node:path` is of this style. */
async function loadFor(style: "posix" | "win32") {
  const { outputFiles } = await build({
    stdin: {
      contents: MODULES.map((name) => `export * from "./${name}.js";`).join(""),
      resolveDir: fileURLToPath(new URL("..", import.meta.url)),
    },
    bundle: true,
    write: false,
    platform: "node",
    format: "cjs",
    packages: "external",
  });
  const module = { exports: {} };
  const ownRequire = createRequire(import.meta.url);
  const require = (name) => ownRequire(name === "node:path" ? `node:path/${style}` : name);
  new Function("module", "require", outputFiles[0].text)(module, require);
  return module.exports;
}

const [windows, unix] = await Promise.all([loadFor("win32"), loadFor("posix")]);
const FILE = String.raw`C:\my data\a.csv`;
const SHARED = String.raw`\\host\share\a.csv`;

/** A storage that has only these files. */
function storageWith(files, separator) {
  const below = (folder) => (folder.endsWith(separator) ? folder : folder + separator);
  const inside = (folder) => files.filter((file) => file.startsWith(below(folder)));
  return {
    status: async (path) => files.includes(path),
    list: async (folder) => [
      ...new Set(inside(folder).map((file) => file.slice(below(folder).length).split(separator)[0])),
    ],
  };
}

describe("on Windows", () => {
  test.each([
    ...[FILE, "C:/my data/a.csv", "/C:/my data/a.csv", String.raw`C:\my data/x\..\a.csv`, `\\\\?\\${FILE}`].map(
      (written) => [written, FILE],
    ),
    ...["file:/", "file:///", "file://", "file:", "FILE:///", "file://localhost/"].flatMap((scheme) => [
      [scheme + FILE, FILE],
      [`${scheme}C:/my data/a.csv`, FILE],
    ]),
    ...[SHARED, "//host/share/a.csv", "file://host/share/a.csv", "file:////host/share/a.csv"].map((written) => [
      written,
      SHARED,
    ]),
    ["file:///C:/", "C:\\"],
    ["s3a://bucket/a\\b", "s3a://bucket/a\\b"],
  ])("%s is %s", (written, path) => {
    expect(windows.isAbsolutePath(written)).toBe(true);
    expect(new windows.Storage().absolute(written)).toBe(path);
  });

  test("a path is shown as Spark shows it, and found again from that", () => {
    expect(windows.qualified(FILE)).toBe("file:/C:/my data/a.csv");
    expect(windows.uriOf(FILE, "file://")).toBe("file:///C:/my%20data/a.csv");
    for (const path of [FILE, SHARED]) {
      expect(new windows.Storage().absolute(windows.qualified(path))).toBe(path);
      expect(windows.decodePath(windows.uriOf(path), "D:\\t")).toBe(path);
    }
    expect(windows.decodePath("k=a%20b/x.parquet", "D:\\t")).toBe(String.raw`D:\t\k=a b\x.parquet`);
  });

  test("a backslash ends a name, but in a store's path it escapes", async () => {
    expect([FILE, SHARED, "C:\\d\\*.csv", "s3a://b/a\\*"].map(windows.isGlob)).toEqual([false, false, true, true]);
    const storage = storageWith([FILE, SHARED, String.raw`C:\my data\b.txt`], "\\");
    expect(await windows.expandGlob(String.raw`C:\{my data,other}\*.csv`, storage)).toEqual([FILE]);
    expect(await windows.expandGlob(String.raw`\\host\share\?.csv`, storage)).toEqual([SHARED]);
    expect(windows.namesBelow("C:\\", FILE)).toEqual(["my data", "a.csv"]);
    expect(["C:\\a-1", "C:\\a\\z"].sort(windows.comparePaths)).toEqual(["C:\\a\\z", "C:\\a-1"]);
    expect(windows.pathList([{ path: "C:\\[a]\\b" }], { string: String })).toBe("[C:/[[]a]/b]");
  });

  test("letter case matters only in a store", () => {
    expect(windows.isWithin(FILE, "c:\\MY DATA")).toBe(true);
    expect(windows.isWithin(FILE, "C:\\my")).toBe(false);
    expect(windows.isWithin("s3a://b/A/x", "s3a://b/a")).toBe(false);
  });

  test("a mount leads to its folder and no further", () => {
    const mount = { point: "s3a://b/", folder: "C:\\my data" };
    expect(windows.mountedPath(mount, "s3a://b/a.csv")).toBe(FILE);
    expect(windows.unmountedPath(mount, "s3a://b/", "C:\\my data\\k=1\\a")).toBe("s3a://b/k=1/a");
    expect(() => windows.mountedPath(mount, "s3a://b/..\\x")).toThrow("leads out");
  });

  test("a partition's folder has a possible name, which gives its value back", () => {
    for (const value of ["a<b>|", "Inc.", "a ", "New York", 'a:"\\*?', "NUL"]) {
      const folder = windows.partitionFolder(["k"], [value]);
      windows.requirePossibleNames(`C:\\t\\${folder}`);
      expect(unix.parsePartitionPart(folder).value).toBe(value);
    }
    expect(windows.partitionFolder(["k"], ["New York"])).toBe("k=New York");
  });

  test.each(["10:30", "a?", "out.", "out ", "nul", "COM1", "a\tb"])("nothing is written to %j", async (name) => {
    await expect(new windows.Storage().stage(`C:\\t\\${name}\\x`)).rejects.toThrow(`Windows cannot make "${name}"`);
  });
});

describe("elsewhere", () => {
  test("a backslash and a drive letter are parts of names", async () => {
    expect(new unix.Storage().absolute("file:///C:/a\\b")).toBe("/C:/a\\b");
    expect(unix.qualified("/a\\b")).toBe("file:/a\\b");
    expect(unix.decodePath("file:///C:/a%5Cb", "/t")).toBe("/C:/a\\b");
    expect(unix.isWithin("/A/b", "/a")).toBe(false);
    expect(unix.partitionFolder(["k"], ["<a>."])).toBe("k=<a>.");
    expect(await unix.expandGlob("/d/a\\*", storageWith(["/d/a*", "/d/ab"], "/"))).toEqual(["/d/a*"]);
  });
});
