export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** A slot is the key's four words, the offset's two, and the length, which is 0 while the slot is free. */
const SLOT = 7;
const LENGTH = 6;
const SHARDS = 256;

/**
 * Where each key's record lies: open addressing in typed arrays, about 60 bytes a record and nothing for
 * the garbage collector to trace. Keys are hashes already. Each shard grows alone, so growing never stalls.
 */
export class KeyIndex {
  size = 0;
  private readonly shards: Uint32Array[] = Array.from({ length: SHARDS }, () => new Uint32Array(4 * SLOT));
  private readonly counts = new Uint32Array(SHARDS);
  private readonly words = new Uint32Array(4);

  /** The key is the 16 bytes from `at`. */
  get(bytes: Buffer, at = 0): Extent | undefined {
    const slots = this.shards[this.load(bytes, at)];
    const slot = probe(slots, this.words, 0);
    if (slots[slot + LENGTH] === 0) return undefined;
    return { offset: slots[slot + 4] + slots[slot + 5] * 2 ** 32, length: slots[slot + LENGTH] };
  }

  set(bytes: Buffer, at: number, { offset, length }: Extent): void {
    const shard = this.load(bytes, at);
    if (this.counts[shard] >= (0.75 * this.shards[shard].length) / SLOT)
      this.shards[shard] = doubled(this.shards[shard]);
    const slots = this.shards[shard];
    const slot = probe(slots, this.words, 0);
    if (slots[slot + LENGTH] === 0) {
      this.counts[shard]++;
      this.size++;
    }
    slots.set(this.words, slot);
    slots[slot + 4] = offset % 2 ** 32;
    slots[slot + 5] = offset / 2 ** 32;
    slots[slot + LENGTH] = length;
  }

  private load(bytes: Buffer, at: number): number {
    for (let word = 0; word < 4; word++) this.words[word] = bytes.readUInt32LE(at + 4 * word);
    return this.words[0] % SHARDS;
  }
}

/** The slot that holds the key at `words[at]`, or the free one where it belongs. */
function probe(slots: Uint32Array, words: Uint32Array, at: number): number {
  for (let slot = (words[at + 1] % (slots.length / SLOT)) * SLOT; ; slot = (slot + SLOT) % slots.length) {
    let same = 0;
    while (same < 4 && slots[slot + same] === words[at + same]) same++;
    if (same === 4 || slots[slot + LENGTH] === 0) return slot;
  }
}

function doubled(slots: Uint32Array): Uint32Array {
  const grown = new Uint32Array(2 * slots.length);
  for (let from = 0; from < slots.length; from += SLOT) {
    if (slots[from + LENGTH] === 0) continue;
    const to = probe(grown, slots, from);
    for (let word = 0; word < SLOT; word++) grown[to + word] = slots[from + word];
  }
  return grown;
}
