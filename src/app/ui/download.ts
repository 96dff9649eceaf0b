const TYPES: Record<string, string> = {
  csv: "text/csv",
  json: "application/json",
  svg: "image/svg+xml",
  png: "image/png",
  npy: "application/octet-stream",
};

/** Saves a file. It gets its media type from the name's ending. */
export function download(name: string, content: BlobPart): void {
  const type = TYPES[name.slice(name.lastIndexOf(".") + 1)] ?? "text/plain";
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([content], { type }));
  anchor.download = name;
  anchor.click();
  // The browser may still be asking where to save.
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

export function downloadJson(name: string, value: unknown): void {
  download(name, `${JSON.stringify(value, null, 2)}\n`);
}
