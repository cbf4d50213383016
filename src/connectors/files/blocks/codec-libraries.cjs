// The build makes a bundle of this file, so that its WebAssembly costs nothing until a file needs it.
exports.zstd = require("@bokuweb/zstd-wasm");
exports.XzReadableStream = require("xz-decompress").XzReadableStream;
