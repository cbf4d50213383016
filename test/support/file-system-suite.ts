import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { joinPath, namesBelow } from "../../src/storage/paths.js";
import { Storage } from "../../src/storage/storage.js";

/** The tests that every file system must pass. `open` gives a `storage`, and the `root` of an empty folder in it. */
export function fileSystemSuite(open) {
  async function holding(files = {}) {
    const { storage, root } = await open();
    const at = (path) => joinPath(root, path);
    for (const [path, text] of Object.entries(files)) await storage.put(at(path), [Buffer.from(text)]);
    const contents = async () => {
      const found = {};
      for (const { path } of await storage.listFiles(root, () => false))
        found[namesBelow(root, path).join("/")] = String(await storage.readAll(path));
      return found;
    };
    const publish = async (target, staged, options) => {
      const staging = await storage.stage(at(target));
      for (const [path, text] of Object.entries(staged)) writeFileSync(staging.newFile(path), text);
      await staging.commit(options).finally(() => staging.close());
    };
    return { storage, root, at, contents, publish };
  }

  test("tells files, folders and nothing apart", async () => {
    const odd = process.platform === "win32" ? "ab/c %20#é" : "ab/c %20?#é";
    const { storage, at } = await holding({ [odd]: "123" });
    expect(await storage.status(at(odd))).toMatchObject({ isFolder: false, size: 3 });
    expect(await storage.status(at("ab"))).toMatchObject({ path: at("ab"), isFolder: true });
    for (const path of ["a", `${odd}/d`]) expect(await storage.status(at(path))).toBeUndefined();
    await storage.makeFolder(at("x/y"));
    await storage.makeFolder(at("x/y"));
    expect(await storage.status(at("x/y"))).toMatchObject({ isFolder: true });
  });

  test("lists by name, and passes over what it is told to", async () => {
    const { storage, root, at } = await holding({ "a-1": "", "a/z": "", "a/_b/c": "", _d: "", B: "" });
    expect(await storage.list(root)).toEqual(["B", "_d", "a", "a-1"]);
    expect(await storage.list(root, "_e")).toEqual(["a", "a-1"]);
    for (const path of ["missing", "B"]) expect(await storage.list(at(path))).toEqual([]);
    const visible = async (path) => (await storage.listFiles(path, (part) => part[0] === "_")).map((file) => file.path);
    expect(await visible(root)).toEqual(["B", "a/z", "a-1"].map(at));
    expect(await visible(at("a/_b"))).toEqual([at("a/_b/c")]);
    expect(await visible(at("B"))).toEqual([at("B")]);
    expect(await visible(at("missing"))).toEqual([]);
  });

  test("reads whole files and ranges", async () => {
    const text = "0123456789".repeat(100_000);
    const { storage, at } = await holding({ a: text, empty: "" });
    expect(String(await storage.readAll(at("a"))) === text).toBe(true);
    expect(String(await storage.readAll(at("a"), { start: 3, end: 6 }))).toBe("345");
    expect(String(await storage.readAll(at("a"), { start: 999_998, end: 2e6 }))).toBe("89");
    expect(await storage.readAll(at("empty"))).toHaveLength(0);
    await expect(storage.readAll(at("missing"))).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("puts a file whole or not at all, and changes its version", async () => {
    const { storage, at, contents } = await holding({ a: "old" });
    async function* failing() {
      yield Buffer.from("half");
      throw new Error("cut short");
    }
    await expect(storage.put(at("a"), failing())).rejects.toThrow("cut short");
    expect(await contents()).toEqual({ a: "old" });
    const before = (await storage.status(at("a"))).version ?? "none";
    await storage.put(at("a"), [Buffer.from("new")]);
    expect((await storage.status(at("a"))).version).not.toBe(before);
    expect(await contents()).toEqual({ a: "new" });
  });

  test("lets one of many rivals put a file that is absent", async () => {
    const { storage, at, contents } = await holding();
    const puts = await Promise.allSettled(
      ["0", "1", "2"].map((text) => storage.put(at("log"), [Buffer.from(text)], { ifAbsent: true })),
    );
    const codes = puts.map(({ reason }) => reason?.code ?? "won");
    expect(codes.toSorted()).toEqual(["EEXIST", "EEXIST", "won"]);
    expect(await contents()).toEqual({ log: String(codes.indexOf("won")) });
  });

  test("renames and deletes folders, but not those whose names start alike", async () => {
    const { storage, at, contents } = await holding({ "a/x": "1", "a/b/y": "2", "ab/z": "3" });
    await expect(storage.rename(at("a"), at("ab"))).rejects.toThrow();
    await expect(storage.rename(at("missing"), at("d"))).rejects.toMatchObject({ code: "ENOENT" });
    await storage.rename(at("a"), at("new/c"));
    expect(await contents()).toEqual({ "ab/z": "3", "new/c/b/y": "2", "new/c/x": "1" });
    for (const path of ["new/c/b", "a"]) await storage.delete(at(path));
    expect(await contents()).toEqual({ "ab/z": "3", "new/c/x": "1" });
  });

  test.each([
    [[], { "t/k=1/new": "n", "t/k=1/old": "1", "t/k=2/old": "2", "t/k=3/new": "m" }],
    [["k=1"], { "t/k=1/new": "n", "t/k=2/old": "2", "t/k=3/new": "m" }],
    [[""], { "t/k=1/new": "n", "t/k=3/new": "m" }],
  ])("commits staged files in place of the folders %j", async (replaced, expected) => {
    const { contents, publish } = await holding({ "t/k=1/old": "1", "t/k=2/old": "2" });
    await publish("t", { "k=1/new": "n", "k=3/new": "m" }, { replaced });
    expect(await contents()).toEqual(expected);
  });

  test("leaves the target as it was when a commit is refused or its companion fails", async () => {
    const { contents, publish } = await holding({ "t/old": "1" });
    await expect(publish("t", { new: "n" }, { ifAbsent: true })).rejects.toMatchObject({ code: "EEXIST" });
    const adopt = () => {
      throw new Error("no room");
    };
    for (const replaced of [[], [""]]) {
      const companion = () => ({ folder: undefined, draft: () => adopt });
      await expect(publish("t", { "k=1/new": "n" }, { replaced, companion })).rejects.toThrow("no room");
    }
    expect(await contents()).toEqual({ "t/old": "1" });
  });

  test("gives a local path with the present bytes of a file", async () => {
    const { storage, at } = await holding();
    for (const text of ["one", "two"]) {
      await storage.put(at("a"), [Buffer.from(text)]);
      expect(String(await new Storage().readAll(await storage.localPath(at("a"))))).toBe(text);
    }
    storage.close();
  });
}
