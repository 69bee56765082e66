// The client's half of tus 1.0.

import { request } from "./requests.js";

const TUS = { "Tus-Resumable": "1.0.0" };

/** Takes no signal: an upload that was created unseen could not be cancelled. */
export async function createUpload(endpoint, length, metadata) {
  const pairs = Object.entries(metadata).map(
    ([key, text]) => `${key} ${base64(new TextEncoder().encode(text))}`,
  );
  const headers = { ...TUS, "Upload-Length": length, "Upload-Metadata": pairs.join(",") };
  const answer = await request("POST", endpoint, { headers });
  // Only the path, since a proxy may have hidden the public origin from the server.
  return new URL(answer.getResponseHeader("Location"), location.href).pathname;
}

export async function askOffset(url, signal) {
  return offsetIn(await request("HEAD", url, { headers: TUS, signal }));
}

export async function sendChunk(url, offset, chunk, { signal, onProgress }) {
  const headers = {
    ...TUS,
    ...(await checksumOf(chunk)),
    "Upload-Offset": offset,
    "Content-Type": "application/offset+octet-stream",
  };
  return offsetIn(await request("PATCH", url, { headers, body: chunk, signal, onProgress }));
}

export async function cancelUpload(url) {
  try {
    await request("DELETE", url, { headers: TUS });
  } catch (error) {
    if (!error.isGone) throw error;
  }
}

/** Reading also tells a file that has changed or gone from a network that is down. */
async function checksumOf(chunk) {
  if (!crypto.subtle) {
    await chunk.slice(0, 1).arrayBuffer(); // browsers hash only on https and localhost
    return {};
  }
  const digest = await crypto.subtle.digest("SHA-256", await chunk.arrayBuffer());
  return { "Upload-Checksum": `sha256 ${base64(new Uint8Array(digest))}` };
}

function offsetIn(answer) {
  return Number(answer.getResponseHeader("Upload-Offset"));
}

function base64(bytes) {
  return btoa(String.fromCharCode(...bytes));
}
