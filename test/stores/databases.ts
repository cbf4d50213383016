import { randomUUID } from "node:crypto";
import { join } from "node:path";
import mysql from "mysql2/promise";
import sqlite from "node-sqlite3-wasm";
import pg from "pg";
import { inject, onTestFinished } from "vitest";
import { folderWith } from "../support/files.js";

const servers = inject("servers");

/** Each makes an empty database, and gives its JDBC URL and a way to run SQL there that is not the server's own. */
export const DATABASES = {
  async postgresql(name = newName()) {
    const { url, ...server } = servers.postgresql;
    const admin = new pg.Client(server);
    await admin.connect();
    await admin.query(`CREATE DATABASE ${name}`).finally(() => admin.end());
    const client = new pg.Client({ ...server, database: name });
    await client.connect();
    onTestFinished(() => client.end());
    return {
      url: urlOf(url, name, server),
      server,
      run: async (text) => (await client.query({ text, rowMode: "array" })).rows,
    };
  },

  async mysql(name = newName()) {
    const { url, ...server } = servers.mysql;
    const options = { multipleStatements: true, rowsAsArray: true, allowPublicKeyRetrieval: true };
    const client = await mysql.createConnection({ ...server, ...options });
    onTestFinished(() => client.end());
    await client.query(`CREATE DATABASE ${name}; USE ${name}`);
    return { url: urlOf(url, name, server), server, run: async (text) => (await client.query(text))[0] };
  },

  async sqlite() {
    const file = join(folderWith(), "shop.db");
    async function run(text) {
      const database = new sqlite.Database(file);
      database.exec(text);
      database.close();
    }
    return { url: `jdbc:sqlite:${file}`, run };
  },
};

function newName() {
  return `d${randomUUID().replaceAll("-", "")}`;
}

function urlOf(url, name, { user, password }) {
  return `${url.replace(/\w+$/, name)}?user=${user}&password=${password}`;
}
