import { crc32 } from "node:zlib";
import type { AddArtifactsRequest, AddArtifactsRequest_ArtifactChunk } from "../../gen/spark/connect/base_pb.js";
import { invalidPlan, nothingChosen, required } from "../protocol/invalid-plan.js";
import type { Artifacts } from "../runtime/artifacts.js";

interface Pending {
  readonly name: string;
  readonly size: number;
  readonly chunks: Uint8Array[];
  chunksToCome: number;
  received: number;
}

/** Puts together the artifacts of one AddArtifacts call. */
export class Upload {
  private readonly names: string[] = [];
  private pending: Pending | undefined;

  constructor(private readonly artifacts: Artifacts) {}

  receive({ case: kind, value }: AddArtifactsRequest["payload"]): void {
    if (kind === "chunk") {
      this.append(value);
    } else if (kind === "beginChunk") {
      this.begin(value.name, Number(value.totalBytes), Number(value.numChunks), value.initialChunk);
    } else if (kind === "batch") {
      for (const { name, data } of value.artifacts) this.begin(name, data?.data.length ?? 0, 1, data);
    } else {
      throw nothingChosen("AddArtifactsRequest");
    }
  }

  /** The names of the artifacts that were added. */
  finish(): readonly string[] {
    if (this.pending) throw damaged(`${this.pending.name} ended early`);
    return this.names;
  }

  private begin(written: string, size: number, chunksToCome: number, first?: AddArtifactsRequest_ArtifactChunk): void {
    this.finish();
    // PySpark on Windows puts a backslash after the kind, as in pyfiles\helper.py.
    const name = written.replace(/^(\w+)\\/, "$1/");
    this.artifacts.check(name, size);
    this.pending = { name, size, chunksToCome, chunks: [], received: 0 };
    this.append(required(first, "AddArtifactsRequest.data"));
  }

  /** PySpark ignores the verdict on a checksum, so a mismatch fails the whole call. */
  private append({ data, crc }: AddArtifactsRequest_ArtifactChunk): void {
    const { pending } = this;
    if (!pending) throw damaged("a chunk belongs to no artifact");
    if (BigInt(crc32(data)) !== crc) throw damaged(`${pending.name} has a wrong checksum`);
    pending.chunks.push(data);
    pending.received += data.length;
    if (--pending.chunksToCome > 0 && pending.received <= pending.size) return;
    if (pending.received !== pending.size) throw damaged(`${pending.name} is not of the size announced`);
    this.artifacts.add(pending.name, Buffer.concat(pending.chunks));
    this.names.push(pending.name);
    this.pending = undefined;
  }
}

function damaged(errorMsg: string) {
  return invalidPlan("CANNOT_PARSE", `The upload is damaged: ${errorMsg}.`, { errorMsg });
}
