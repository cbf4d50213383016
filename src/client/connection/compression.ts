import { CompressionType, setCompressionCodec } from "@uwdata/flechette";
import { decompress as fromZstd } from "fzstd";
import { decompress as fromLz4 } from "lz4js";
import { internalError } from "../../errors/query-error.js";

function encode(): never {
  throw internalError("Arrow is never written compressed.");
}

/** Lets `readArrow` take the streams that Spark sends under `spark.sql.execution.arrow.compression.codec`. */
export function addArrowCodecs(): void {
  setCompressionCodec(CompressionType.ZSTD, {
    encode,
    decode: (bytes, length) => fromZstd(bytes, new Uint8Array(length)),
  });
  setCompressionCodec(CompressionType.LZ4_FRAME, { encode, decode: (bytes, length) => fromLz4(bytes, length) });
}
