// Downloads the program behind a loading bar and starts it, or says why it cannot.

const [cover, message, progress] = ["cover", "message", "progress"].map((id) => document.getElementById(id));

function say(text, isLoading = false) {
  message.textContent = text;
  progress.hidden = !isLoading;
  cover.hidden = false;
}

function missingFeature() {
  if (typeof WebAssembly !== "object") return "WebAssembly";
  if (typeof DecompressionStream !== "function") return "the Compression Streams API";
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context ? null : "WebGL2";
}

// A browser keeps sound suspended until the user acts, and the engine does not ask again.
function startSoundOnFirstClick() {
  if (!window.AudioContext) return;
  window.AudioContext = class extends AudioContext {
    constructor(...options) {
      super(...options);
      for (const gesture of ["pointerup", "keydown"]) {
        addEventListener(gesture, () => this.state === "suspended" && this.resume(), true);
      }
    }
  };
}

// The engine would swallow every key, these too.
function leaveBrowserKeys(event) {
  const isChord = (event.ctrlKey || event.metaKey) && ["r", "l"].includes(event.key.toLowerCase());
  if (isChord || ["F5", "F11", "F12"].includes(event.key)) event.stopImmediatePropagation();
}

// It is compressed beforehand, since many static hosts would send it as it is.
async function download() {
  const response = await fetch("program.data");
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  progress.max = Number(document.body.dataset.size);
  const count = new TransformStream({
    transform(chunk, out) {
      progress.value += chunk.length;
      out.enqueue(chunk);
    },
    flush: () => say("Starting…", true),
  });
  const program = response.body.pipeThrough(count).pipeThrough(new DecompressionStream("gzip"));
  return new Response(program, { headers: { "Content-Type": "application/wasm" } });
}

async function start() {
  const missing = missingFeature();
  if (missing) return say(`This browser cannot run it: ${missing} is missing or switched off. Try a current Chrome, Firefox or Safari.`);
  say("Loading…", true);
  startSoundOnFirstClick();
  addEventListener("keydown", leaveBrowserKeys, true);
  addEventListener("error", (event) => {
    if (event.error instanceof WebAssembly.RuntimeError) say("The program has stopped. The browser's console says why; reload to start again.");
  });
  const { default: run } = await import("./program.js");
  await run({ module_or_path: download() });
  cover.hidden = true;
}

start().catch((error) => {
  say(`It could not be started: ${error.message}.`);
  console.error(error);
});
