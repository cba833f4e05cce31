import type { IncomingMessage } from "node:http";
import { PassThrough, type Transform } from "node:stream";
import { finished } from "node:stream/promises";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { errorText } from "../errors.js";
import { describeSize } from "../validation.js";
import { MalformedMessage } from "./read-message.js";

const decompressors = new Map<string, () => Transform>([
  ["identity", () => new PassThrough()],
  ["gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** A request's bytes, decompressed, and taken from the network no faster than they are asked for. */
export class CallBody {
  private readonly stream: Transform;
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private readonly arrived: Promise<unknown>;
  private readonly unread: Buffer[] = [];
  private size = 0;

  constructor(
    private readonly req: IncomingMessage,
    private readonly limit: number,
  ) {
    const coding = req.headers["content-encoding"]?.toLowerCase() ?? "identity";
    const decompressor = decompressors.get(coding);
    if (!decompressor) throw new MalformedMessage(`the content encoding "${coding}" is unknown`);
    // The stream may fail while nobody reads it. Reading it then throws that error.
    this.stream = req.pipe(decompressor()).on("error", () => undefined);
    this.chunks = this.stream[Symbol.asyncIterator]();
    this.arrived = finished(req).catch((error: Error) => this.stream.destroy(error));
  }

  /** The next few bytes, or nothing at the end. */
  async next(): Promise<Buffer | undefined> {
    if (this.unread.length > 0) return this.unread.pop();
    const { value } = await this.chunks.next().catch((error: unknown) => {
      throw new MalformedMessage(errorText(error));
    });
    if ((this.size += value?.length ?? 0) > this.limit)
      throw new MalformedMessage(`it is larger than the limit of ${describeSize(this.limit)}`);
    return value;
  }

  /** All that is left, or else a little more than `size` bytes of it. */
  async upTo(size: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for (let length = 0; length <= size;) {
      const chunk = await this.next();
      if (!chunk) break;
      chunks.push(chunk);
      length += chunk.length;
    }
    return Buffer.concat(chunks);
  }

  async *rest(): AsyncGenerator<Buffer> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }

  putBack(bytes: Buffer): void {
    this.unread.push(bytes);
  }

  /** Drops the rest as it arrives, because clients read no answer before they have sent everything. */
  async discard(): Promise<void> {
    this.req.unpipe().resume();
    this.stream.destroy();
    await this.arrived;
  }
}
