// Tells whether a chosen file is the one whose upload was begun, without reading all of it.

const SAMPLES = 16;
const SAMPLE_BYTES = 16 * 1024;
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

export async function fingerprint(file) {
  let hash = FNV_OFFSET;
  for (const byte of new Uint8Array(await sampleOf(file).arrayBuffer())) {
    hash = Math.imul(hash ^ byte, FNV_PRIME);
  }
  return `${file.size}-${file.lastModified}-${hash >>> 0}`;
}

/** Evenly spread, from the first byte to the last. */
function sampleOf(file) {
  if (file.size <= SAMPLES * SAMPLE_BYTES) return file;
  const step = (file.size - SAMPLE_BYTES) / (SAMPLES - 1);
  const starts = Array.from({ length: SAMPLES }, (_, index) => Math.round(index * step));
  return new Blob(starts.map((start) => file.slice(start, start + SAMPLE_BYTES)));
}
