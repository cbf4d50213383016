// The build makes a bundle of this file, and puts the library's WebAssembly beside it.
module.exports = require("node-sqlite3-wasm");
