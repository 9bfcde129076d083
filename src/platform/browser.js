// The page's side of browser.rs.

// Local storage throws where the user has blocked it, or when it is full.
export function stored(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

export function stored_keys() {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

export function store(key, text) {
  try {
    if (text === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    return null;
  } catch (error) {
    return `the browser's local storage refused it (${error.name})`;
  }
}

export function download(name, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function page_name() {
  return location.pathname.replace(/index\.html$/, "").split("/").filter(Boolean).join("-") || "this page";
}

export const milliseconds = () => Date.now();

const arrivals = [];

// Files that come together arrive together, so that a scene finds its models.
async function receive(files, is_dropped) {
  const read = async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()), is_dropped });
  const results = await Promise.allSettled([...files].map(read));
  // A folder cannot be read. It arrives empty, so that the editor says what it can open.
  arrivals.push(...results.map((result, at) => result.value ?? { name: files[at]?.name ?? "That", bytes: new Uint8Array(), is_dropped }));
}

export const take_arrivals = () => arrivals.splice(0);

export function pick_files() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.addEventListener("change", () => receive([...input.files], false));
  input.click();
}

const holdsFiles = (event) => event.target instanceof HTMLCanvasElement && event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => holdsFiles(event) && event.preventDefault());
addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  receive([...event.dataTransfer.files], true);
});

let isGuarded = false;
addEventListener("beforeunload", (event) => isGuarded && event.preventDefault());

export function guard_page(is_on) {
  isGuarded = is_on;
}
