// From chosen files to the items to upload. The server says which belong together and which are litter.

import { fingerprint } from "./fingerprint.js";
import { request } from "./requests.js";
import { text } from "./words.js";

const PATHS_PER_REQUEST = 500;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

export async function fetchUnfinished(url) {
  return (await request("GET", url)).response;
}

/** Each plan is for one data file. `unfinished` comes from `fetchUnfinished`. */
export async function planUploads(url, picked, { unfinished, queuedPaths }) {
  const parts = await askAbout(url, await withFormerPaths(picked, unfinished));
  const kept = parts.filter((part) => !part.litter);
  const wanted = kept.filter((part) => !queuedPaths.has(part.path));
  markRepeats(wanted);
  const begun = groupBy(unfinished, (upload) => upload.key);
  const groups = groupBy(wanted, (part) => (part.key && !part.repeated ? part.key : part));
  const plans = Array.from(groups, ([key, group]) => planFor(group, begun.get(key) ?? []));
  return {
    plans: plans.sort((one, other) => byName(one.name, other.name)),
    litter: parts.length - kept.length,
    queued: kept.length - wanted.length,
  };
}

export function groupBy(values, keyOf) {
  const groups = new Map();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(value);
  }
  return groups;
}

/** A file that first came within a folder resumes even when it is now chosen on its own. */
async function withFormerPaths(picked, unfinished) {
  const begun = groupBy(unfinished, (upload) => upload.path.split("/").pop());
  const withFormerPath = async ({ path, file }) => {
    const namesakes = (file && begun.get(path.normalize())) ?? [];
    const print = namesakes.length && (await fingerprint(file).catch(() => ""));
    const former = namesakes.find((upload) => !upload.whole && print && upload.fingerprint === print);
    return { path: former?.path ?? path, file };
  };
  return Promise.all(picked.map(withFormerPath));
}

async function askAbout(url, picked) {
  const parts = [];
  for (let start = 0; start < picked.length; start += PATHS_PER_REQUEST) {
    const batch = picked.slice(start, start + PATHS_PER_REQUEST);
    const body = JSON.stringify({ paths: batch.map(({ path }) => path) });
    const answer = await request("POST", url, { headers: { "Content-Type": "application/json" }, body });
    answer.response.forEach((told, index) => {
      const { path, file } = batch[index];
      const problem = told.problem || (file ? "" : text("unreadable", { path }));
      parts.push({ ...told, file, problem, name: told.name || path });
    });
  }
  return parts;
}

/** Two files of one name, as from a search window: the second would replace the first unasked. */
function markRepeats(parts) {
  const seen = new Set();
  for (const part of parts.filter(({ path }) => path)) {
    if (seen.has(part.path)) Object.assign(part, { repeated: true, problem: text("repeated") });
    seen.add(part.path);
  }
}

function planFor(parts, begun) {
  const isFolder = parts[0].kind === "member";
  const main = parts.find((part) => part.kind === "main");
  const whole = (isFolder || (Boolean(main) && parts.length > 1)) && parts.some((part) => part.file?.size);
  const taken = parts.some((part) => (whole ? part.file_taken : part.path_taken));
  const resumes = begun.some((upload) => parts.some((part) => part.path === upload.path));
  return {
    name: (isFolder ? parts[0].name : (main ?? parts[0]).path) || parts[0].name,
    key: parts[0].key,
    isFolder,
    whole,
    begun,
    parts,
    replaces: taken && !resumes,
    problem: parts.find((part) => part.problem)?.problem ?? "",
  };
}
