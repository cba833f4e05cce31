import { constants, crc32, deflateRawSync } from "node:zlib";

// Deflated stretches that each end on a whole byte can simply be joined. So a long text that many pages hold is
// compressed once, and each page compresses only what lies between such texts.

const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const LAST_BLOCK = Buffer.from([3, 0]);
/** Below this, compressing saves less than starting to compress costs. */
const LONGEST_UNCOMPRESSED = 300;
const OPENING = 200;

/** A text that is likely to be found, as it is, in many responses. */
export interface Piece {
  text: string;
  deflated?: { bytes: Buffer; length: number };
}

/** The cache would keep the whole of a larger buffer alive for the sake of a slice. */
export function ownCopy(bytes: Buffer): Buffer {
  if (bytes.length === bytes.buffer.byteLength) return bytes;
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  bytes.copy(copy);
  return copy;
}

function deflate(plain: Buffer, level: number): Buffer {
  if (plain.length > LONGEST_UNCOMPRESSED) {
    const chunkSize = (plain.length >> 1) + 200;
    return deflateRawSync(plain, { level, chunkSize, finishFlush: constants.Z_SYNC_FLUSH });
  }
  const stored = Buffer.allocUnsafe(5 + plain.length);
  stored[0] = 0;
  stored.writeUInt16LE(plain.length, 1);
  stored.writeUInt16LE(~plain.length & 0xffff, 3);
  plain.copy(stored, 5);
  return stored;
}

/** Where each piece stands in `text`. A template may have changed one or left it out, and then it is passed over. */
export function findPieces(text: string, pieces: Piece[]): { piece: Piece; at: number }[] {
  const found = [];
  let from = 0;
  for (const piece of pieces) {
    const at = text.indexOf(piece.text.slice(0, OPENING), from);
    if (at < 0 || text.slice(at, at + piece.text.length) !== piece.text) continue;
    found.push({ piece, at });
    from = at + piece.text.length;
  }
  return found;
}

/** `plain` is `text` in UTF-8. */
export function gzipAround(text: string, plain: Buffer, found: { piece: Piece; at: number }[]): Buffer {
  const stretches: Buffer[] = [HEADER];
  let from = 0;
  let offset = 0;
  const addGap = (length: number): void => {
    if (length > 0) stretches.push(deflate(plain.subarray(offset, (offset += length)), 1));
  };
  for (const { piece, at } of found) {
    addGap(Buffer.byteLength(text.slice(from, at)));
    if (!piece.deflated) {
      const bytes = Buffer.from(piece.text);
      piece.deflated = { bytes: ownCopy(deflate(bytes, 6)), length: bytes.length };
    }
    stretches.push(piece.deflated.bytes);
    offset += piece.deflated.length;
    from = at + piece.text.length;
  }
  addGap(plain.length - offset);
  const trailer = Buffer.allocUnsafe(8);
  trailer.writeUInt32LE(crc32(plain), 0);
  trailer.writeUInt32LE(plain.length, 4);
  return Buffer.concat([...stretches, LAST_BLOCK, trailer]);
}

/** Whether a kept text is worth compressing by itself. Half a surrogate pair would join with its neighbour. */
export const isWorthAPiece = (text: string): boolean =>
  text.length >= 1500 && text.length <= 100_000 && text.isWellFormed();
