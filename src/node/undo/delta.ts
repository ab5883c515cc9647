// What a run wrote, told by how it differs from the backup.

/** New bytes in base64, or the start and end of bytes in the old file. */
export type Delta = (string | [start: number, end: number])[];

/** In bytes: how much must agree for a match, about what a piece takes in the journal, and the most for all of them. */
const [MATCH, PIECE, LONGEST] = [16, 16, 768];

const bufferOf = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** Undefined if it would be long. Giving up there also bounds the number of searches. */
export function deltaOf(before: Uint8Array, after: Uint8Array): Delta | undefined {
  const [old, now] = [bufferOf(before), bufferOf(after)];
  const delta: Delta = [];
  let [done, oldEnd, room] = [0, 0, LONGEST];
  for (let at = 0; at + MATCH <= now.length && at - done <= room; ) {
    const probe = now.subarray(at, at + MATCH);
    let start = old.indexOf(probe, oldEnd);
    if (start < 0) start = old.lastIndexOf(probe, oldEnd);
    if (start < 0) {
      at += MATCH;
      continue;
    }
    while (at > done && old[start - 1] === now[at - 1]) [start, at] = [start - 1, at - 1];
    if (at > done) delta.push(now.toString("base64", done, at));
    room -= at - done + PIECE;
    for (oldEnd = start; at < now.length && old[oldEnd] === now[at]; at++) oldEnd++;
    delta.push([start, oldEnd]);
    done = at;
  }
  if (now.length - done > room) return undefined;
  return done < now.length ? [...delta, now.toString("base64", done)] : delta;
}

export function withDelta(before: Uint8Array, delta: Delta): Uint8Array {
  return Buffer.concat(
    delta.map((piece) => (typeof piece === "string" ? Buffer.from(piece, "base64") : before.subarray(...piece))),
  );
}
