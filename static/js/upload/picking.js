// What the user chose or dropped, as a list of {path, file}. One that cannot be read has no file.

export function chosenFiles(input) {
  return Array.from(input.files, (file) => ({ path: file.webkitRelativePath || file.name, file }));
}

export async function droppedFiles(dataTransfer) {
  // The browser empties the transfer when the event ends, so all is taken from it before the first await.
  const dropped = Array.from(dataTransfer.items)
    .filter((item) => item.kind === "file")
    .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found = dropped.map(({ entry, file }) =>
    entry?.isDirectory ? filesAt(entry) : [{ path: file.name, file }],
  );
  return (await Promise.all(found)).flat();
}

async function filesAt(entry) {
  const path = entry.fullPath.slice(1);
  try {
    if (entry.isFile) return [{ path, file: await new Promise(entry.file.bind(entry)) }];
    const entries = await entriesOf(entry);
    return (await Promise.all(entries.map(filesAt))).flat();
  } catch {
    return [{ path, file: null }];
  }
}

/** A reader hands out a hundred entries at a time. */
async function entriesOf(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (;;) {
    const batch = await new Promise(reader.readEntries.bind(reader));
    if (!batch.length) return entries;
    entries.push(...batch);
  }
}
