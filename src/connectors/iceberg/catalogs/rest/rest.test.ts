// What a real server will not do on demand. `npm run test:iceberg` runs the rest against Iceberg's own.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/support/files.js";
import { catalogSettings, fakeRestCatalog } from "../../../../../test/support/rest-catalog.js";
import { withServer } from "../../../../../test/support/session.js";
import { Session } from "../../../../runtime/session.js";
import { answerConfig } from "../../../../server/config.js";

const TOKEN = "s3cr3t-value";
const withRest = (options, work, more = {}) =>
  withServer({ settings: catalogSettings({ type: "rest", token: TOKEN, ...options }), ...more }, work);
const isCommit = ({ method, body }) => method === "POST" && body.requirements;
const failureOf = (work) => work.then(() => "no failure", String);

test("the server's prefix and overrides are used, and lists come in pages", async () => {
  const { uri, requests } = await fakeRestCatalog(({ path, query }) => {
    if (path === "/v1/config") return [200, { defaults: { "header.X-Team": "lost" }, overrides: { prefix: "a/b" } }];
    if (path !== "/v1/a/b/namespaces") return undefined;
    return [
      200,
      query.pageToken
        ? { namespaces: [["p", "q", "two"]] }
        : { namespaces: [["p", "q", "one"]], "next-page-token": "n" },
    ];
  });
  await withRest({ uri, warehouse: "sales", "header.X-Team": "web" }, async (sql) => {
    expect(await sql("SHOW NAMESPACES IN lake.p.q")).toEqual([["p.q.one"], ["p.q.two"]]);
  });
  expect(requests.map(({ query }) => query)).toEqual([
    { warehouse: "sales" },
    { parent: "p\x1fq" },
    { parent: "p\x1fq", pageToken: "n" },
  ]);
  for (const { headers } of requests)
    expect(headers).toMatchObject({ authorization: `Bearer ${TOKEN}`, "x-team": "web" });
});

test("a credential is exchanged for a token, and again when that expires", async () => {
  let [issued, valid] = [0, 1];
  const { uri, requests } = await fakeRestCatalog(({ path, headers }) => {
    if (path === "/v1/oauth/tokens") return [200, { access_token: `t${++issued}` }];
    return headers.authorization === `Bearer t${valid}` ? undefined : [401];
  });
  await withServer(
    { settings: catalogSettings({ type: "rest", uri, credential: "id:a:b", scope: "all" }) },
    async (sql) => {
      await sql("CREATE TABLE lake.db.t AS SELECT 1 n");
      valid = 2;
      expect(await sql("TABLE lake.db.t")).toEqual([[1]]);
    },
  );
  expect(issued).toBe(2);
  expect(requests[0].body).toEqual({
    grant_type: "client_credentials",
    client_id: "id",
    client_secret: "a:b",
    scope: "all",
  });
});

test("a commit is tried again after a conflict, and never after an answer that is lost", async () => {
  let fault: unknown;
  const { uri, requests } = await fakeRestCatalog((request, serve) => {
    if (!isCommit(request) || !fault) return undefined;
    const reply = fault;
    fault = undefined;
    if (reply[0] !== 409) serve();
    return reply;
  });
  await withRest({ uri }, async (sql) => {
    await sql("CREATE TABLE lake.db.t (n INT)");
    fault = [409];
    await sql("INSERT INTO lake.db.t VALUES (1)");
    for (fault of ["cut", [504]])
      await expect(sql("INSERT INTO lake.db.t VALUES (2)")).rejects.toThrow("CommitStateUnknown");
    expect(await sql("SELECT n FROM lake.db.t ORDER BY n")).toEqual([[1], [2], [2]]);
  });
  expect(requests.filter(isCommit)).toHaveLength(5);
});

test("a commit that is turned down leaves no files", async () => {
  const { uri, folder } = await fakeRestCatalog((request) => (isCommit(request) ? [403] : undefined));
  await withRest({ uri }, (sql) =>
    expect(sql("CREATE TABLE lake.db.t AS SELECT 1 n")).rejects.toThrow("ForbiddenException"),
  );
  expect(readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())).toEqual([]);
});

test("a busy server is asked again", async () => {
  let busy = 1;
  const { uri } = await fakeRestCatalog(() => (busy-- > 0 ? [503] : undefined));
  await withRest({ uri }, (sql) => expect(sql("TABLE lake.db.t")).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND"));
});

test("a token is in no error, listing or stored view", async () => {
  let echoes = false;
  const { uri } = await fakeRestCatalog(({ headers }) =>
    echoes ? [401, { error: { message: `Bad ${headers.authorization} ${headers["x-api"]}` } }] : undefined,
  );
  const warehouse = folderWith();
  const work = async (sql, runtime) => {
    await sql("CREATE TABLE lake.db.t AS SELECT 1 n");
    await sql("CREATE VIEW v AS SELECT * FROM lake.db.t");
    await sql("CREATE FUNCTION f() RETURN 1");
    const listings = [
      "SET",
      "SET `spark.sql.catalog.lake.header.X-Api`",
      "DESCRIBE FUNCTION EXTENDED f",
      "DESCRIBE EXTENDED lake.db.t",
      "EXPLAIN EXTENDED TABLE v",
      "SET spark.sql.catalog.other.credential=id:s3cr3t",
    ];
    for (const text of listings) expect(String(await sql(text)), text).not.toContain("s3cr3t");
    const { pairs } = answerConfig({ opType: { case: "getAll", value: {} } }, new Session(runtime, "reader"));
    expect(JSON.stringify(pairs)).toMatch(/^(?!.*s3cr3t).*lake\.uri/);
    echoes = true;
    expect(await failureOf(sql("TABLE v"))).toMatch(/NotAuthorizedException.*Bad Bearer \*+ \*+$/);
  };
  await withRest({ uri, "header.X-Api": "other-s3cr3t" }, work, { warehouse });
  const stored = readdirSync(warehouse).filter((name) => name.endsWith(".json"));
  expect(stored).not.toEqual([]);
  for (const name of stored) expect(readFileSync(join(warehouse, name), "utf8")).not.toContain("s3cr3t");
  for (const options of [{ uri, token: "s3cr3t\nmore" }, { uri: uri.replace("//", "//me:s3cr3t@") }])
    expect(await withRest(options, (sql) => failureOf(sql("TABLE lake.db.t")))).toMatch(/^(?!.*s3cr3t).*REST catalog/s);
});

test("another session cannot use a token through a global view of a DataFrame", async () => {
  const { uri } = await fakeRestCatalog();
  await withServer({}, async (sql, runtime) => {
    const [owner, { signal }] = [new Session(runtime, "owner"), new AbortController()];
    for (const [key, value] of catalogSettings({ type: "rest", uri, token: TOKEN })) owner.config.set(key, value);
    await owner.sql("CREATE TABLE lake.db.t AS SELECT 1 n", signal);
    const query = { kind: "table", name: ["lake", "db", "t"] };
    await owner.runCommand({ kind: "createView", name: ["v"], scope: "global", ifExists: "fail", query }, signal);
    expect(await owner.collect(await owner.sql("TABLE global_temp.v", signal), signal)).toHaveLength(1);
    await expect(sql("TABLE global_temp.v")).rejects.toThrow("no catalog is named lake");
  });
});

test("a token does not follow a redirect", async () => {
  const other = await fakeRestCatalog();
  const { uri } = await fakeRestCatalog(({ path }) => [307, {}, { location: other.uri + path }]);
  await withRest({ uri }, (sql) => expect(sql("TABLE lake.db.t")).rejects.toThrow("answered 307"));
  expect(other.requests).toEqual([]);
});

test("--allow-path must name the catalog, any place that it sends us on to, and its tables' folders", async () => {
  const { uri, folder, requests } = await fakeRestCatalog();
  const moving = await fakeRestCatalog(() => [200, { overrides: { uri } }]);
  const create = (options, allowedPaths) =>
    withRest(options, (sql) => failureOf(sql("CREATE TABLE lake.db.t AS SELECT 1 n")), { allowedPaths });
  expect(await create({ uri }, [folder])).toContain("--allow-path");
  expect(await create({ uri: moving.uri }, [folder, moving.uri])).toContain("--allow-path");
  expect(
    await create({ uri: moving.uri, token: undefined, credential: "x", "oauth2-server-uri": uri }, [moving.uri]),
  ).toContain("--allow-path");
  expect(requests).toEqual([]);
  expect(await create({ uri }, [uri])).toContain("EMBERLINE_PATH_NOT_ALLOWED");
  expect(readdirSync(folder)).toEqual([]);
  expect(await create({ uri }, [uri, folder])).toBe("no failure");
});

test("what we lack is refused by name", async () => {
  const { uri } = await fakeRestCatalog(({ path }) => (path.endsWith("/views/v") ? [200] : undefined));
  await withRest({ uri }, (sql) =>
    expect(sql("TABLE lake.db.v")).rejects.toThrow("does not support views in the catalog lake"),
  );
  await withRest({ uri, "rest.sigv4-enabled": "true" }, (sql) =>
    expect(sql("USE lake")).rejects.toThrow("authentication sigv4"),
  );
  await withRest({ uri, "s3.remote-signing-enabled": "true" }, (sql) =>
    expect(sql("CREATE TABLE lake.db.t (n INT)")).rejects.toThrow("s3.remote-signing-enabled"),
  );
});
