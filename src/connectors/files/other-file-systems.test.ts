import { describe, expect, test, vi } from "vitest";
import { withServer } from "../../../test/support/session.js";
import { fileError } from "../../storage/errors.js";
import { MemoryFileSystem } from "../../storage/memory-file-system.js";

function inMemory(work, options = {}) {
  return withServer(options, (sql, { storage }) => {
    const memory = new MemoryFileSystem();
    storage.mount("memory", memory);
    return work(sql, memory);
  });
}

describe.each(["auto", "duckdb"])("with the engine %s", (engine) => {
  const settings = new Map([["spark.emberline.engine", engine]]);

  test.each([
    ["parquet", "snappy"],
    ["csv", "none"],
    ["csv", "gzip"],
    ["json", "none"],
    ["text", "none"],
  ])("a table of %s files (%s) lives in another file system", async (format, compression) => {
    const work = async (sql, memory) => {
      const rows = async (source) => (await sql(`SELECT concat(value, k) FROM ${source} ORDER BY 1`)).join(" ");
      await sql("CREATE DATABASE d LOCATION 'memory://bucket/d'");
      await sql(
        `CREATE TABLE d.t (value STRING, k INT) USING ${format} OPTIONS (compression '${compression}') PARTITIONED BY (k)`,
      );
      await sql("INSERT INTO d.t VALUES ('a', 1), ('b', 2), ('c', 3)");
      await sql("INSERT INTO d.t VALUES ('d', 1)");
      await sql("INSERT OVERWRITE d.t PARTITION (k = 2) VALUES ('e')");
      await sql("ALTER TABLE d.t PARTITION (k = 3) RENAME TO PARTITION (k = 4)");
      await sql("ALTER TABLE d.t RENAME TO u");
      expect(await rows("d.u")).toBe("a1 c4 d1 e2");
      expect(await rows(`${format}.\`memory://bucket/d/u\` AS files(value, k)`)).toBe("a1 c4 d1 e2");
      expect(await sql(`SELECT * FROM ${format}.\`memory://bucket/d/*/k={2,9}\``)).toEqual([["e"]]);
      const [[path, origin]] = await sql("SELECT _metadata.file_path, input_file_name() FROM d.u WHERE k = 2");
      expect([path, origin]).toEqual([expect.stringMatching(/^memory:\/\/bucket\/d\/u\/k=2\/part-/), path]);
      await sql("TRUNCATE TABLE d.u PARTITION (k = 1)");
      expect(await rows("d.u")).toBe("c4 e2");
      await sql("DROP DATABASE d CASCADE");
      expect(await memory.list("memory://bucket/")).toEqual([]);
    };
    await inMemory(work, { settings });
  });
});

test("binary files, and Parquet that needs our own reader, are read from it too", async () => {
  await inMemory(async (sql, memory) => {
    await memory.put("memory://bucket/a.bin", [Buffer.from("abc")]);
    expect(await sql("SELECT path, string(content) FROM binaryFile.`memory://bucket`")).toEqual([
      ["memory://bucket/a.bin", "abc"],
    ]);
    await sql("INSERT OVERWRITE DIRECTORY 'memory://bucket/p' USING parquet SELECT string(X'ff') s");
    expect(await sql("SELECT hex(s) FROM parquet.`memory://bucket/p`")).toEqual([["FF"]]);
    await expect(sql("SELECT * FROM csv.`memory://bucket/none`")).rejects.toThrow(
      "] memory://bucket/none does not exist",
    );
  });
});

test("an error says truly whether a write has changed it", async () => {
  await inMemory(async (sql, memory) => {
    await sql("CREATE TABLE t USING json LOCATION 'memory://bucket/t' AS SELECT 1 n");
    const failure = fileError("ENOENT", "The store is down.", "");
    vi.spyOn(memory, "put").mockRejectedValueOnce(failure);
    await expect(sql("INSERT OVERWRITE t VALUES (2)")).rejects.toThrow("which is unchanged");
    expect(await sql("TABLE t")).toEqual([[1]]);
    vi.spyOn(memory, "delete").mockRejectedValueOnce(failure);
    await expect(sql("INSERT OVERWRITE t VALUES (3)")).rejects.toThrow("/t. All the new files are there, but so are");
    expect(await sql("SELECT n FROM t ORDER BY n")).toEqual([[1], [3]]);
  });
});

test("a server that is confined to some folders may not use it", async () => {
  const work = (sql) => expect(sql("SELECT * FROM csv.`memory://bucket/a`")).rejects.toThrow("PATH_NOT_ALLOWED");
  await inMemory(work, { allowedPaths: [] });
});
