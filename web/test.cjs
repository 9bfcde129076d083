// Plays the site in headless Chromium: node test.cjs CHROMIUM SITE SCREENSHOT_FOLDER

const assert = require("node:assert/strict");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");
const { PNG } = require("pngjs");

const [executablePath, site, screenshots] = process.argv.slice(2);
const PATIENCE = 180_000;
const viewport = { width: 1280, height: 720 };
// Left, top, right and bottom, in the first layout.
const CORNER = [854, 0, 1280, 240];
const EDITOR_VIEW = [230, 40, 810, 650];
const WINDOW = [0, 0, 1280, 720];
const ELECTRON_ROW = [150, 147];
const SAVE_THE_GIF = [492, 269];
const RADIUS_FIELD = [1180, 410];

const isCore = ([red, green, blue]) => blue > 215 && red > 130 && red < blue - 12 && green >= red && green < blue - 10;
const isZAxis = ([red, green, blue]) => red < 70 && green > 100 && green < 160 && blue > 170;
const isGem = ([red, green, blue]) => red > 200 && green > 130 && blue < 90;

let browser, server;

before(async () => {
  fs.mkdirSync(screenshots, { recursive: true });
  server = http.createServer((request, response) => {
    const name = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const type = { ".html": "text/html", ".js": "text/javascript" }[path.extname(name)] ?? "application/octet-stream";
    fs.readFile(path.join(site, name), (error, bytes) => response.writeHead(error ? 404 : 200, { "Content-Type": type }).end(bytes));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  browser = await chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--autoplay-policy=document-user-activation-required"],
  });
});

after(async () => {
  await browser?.close();
  server.close();
});

class Visit {
  errors = [];

  static async to(address, context, prepare = () => {}) {
    const visit = new Visit();
    const page = (visit.page = await browser.newPage({ viewport }));
    context.after(() => page.close());
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => visit.errors.push(error.message));
    // The engine logs its own errors as styled text.
    page.on("console", (line) => (line.type() === "error" || line.text().startsWith("%cERROR")) && visit.errors.push(line.text()));
    page.on("dialog", (dialog) => dialog.accept());
    await page.addInitScript(prepare);
    await page.goto(`http://127.0.0.1:${server.address().port}/${address}`);
    return visit;
  }

  frames(count = 3) {
    return this.page.evaluate(async (count) => {
      while (count--) await new Promise(requestAnimationFrame);
    }, count);
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.frames();
    }
  }

  async click([x, y]) {
    await this.page.mouse.move(x, y);
    await this.frames(2);
    await this.page.mouse.click(x, y);
    await this.frames();
  }

  // Waits until `holds` likes the screen, and keeps that picture.
  async see(name, holds = () => true) {
    const deadline = Date.now() + PATIENCE;
    for (;;) {
      const picture = PNG.sync.read(await this.page.screenshot({ path: path.join(screenshots, `${name}.png`) }));
      const count = ([left, top, right, bottom], isWanted) => {
        let found = 0;
        for (let y = top; y < bottom; y++) {
          for (let x = left; x < right; x++) found += isWanted(picture.data.subarray(4 * (y * picture.width + x)));
        }
        return found;
      };
      if (holds(count)) return count;
      assert.deepEqual(this.errors, []);
      assert.ok(Date.now() < deadline, `never saw ${name}`);
    }
  }

  async save() {
    return String(await this.download(() => this.press("Control+s")));
  }

  async download(act) {
    const download = this.page.waitForEvent("download");
    await act();
    return fs.readFileSync(await (await download).path());
  }

  async tweakRadius(radius) {
    await this.click(ELECTRON_ROW);
    await this.click(RADIUS_FIELD);
    await this.page.keyboard.type(radius);
    await this.press("Enter");
  }

  async runCommand(name) {
    await this.press("Control+p");
    await this.page.keyboard.type(name);
    await this.frames();
    await this.press("Enter");
  }
}

const showsAtom = (count) => count(CORNER, isCore) > 300 && count(EDITOR_VIEW, isCore) > 300;
const orbitRadius = (scene) => Number(scene.match(/Orbit": \(\s*radius: ([\d.]+)/)[1]);

test("the atom is shown, tweaked, saved and opened again", async (context) => {
  const visit = await Visit.to("", context);
  const grid = (await visit.see("atom", (count) => showsAtom(count) && count(EDITOR_VIEW, isZAxis) > 300))(EDITOR_VIEW, isZAxis);
  await visit.press("Space");
  await visit.see("no-grid", (count) => count(EDITOR_VIEW, isZAxis) < grid - 150);

  await visit.tweakRadius("3.5");
  await visit.see("tweaked");
  const saved = await visit.save();
  assert.equal(orbitRadius(saved), 3.5);
  await visit.press("Control+z");
  assert.equal(orbitRadius(await visit.save()), 2);

  await visit.press("Alt+n");
  await visit.see("empty", (count) => count(CORNER, isCore) + count(EDITOR_VIEW, isCore) === 0);
  const picker = visit.page.waitForEvent("filechooser");
  await visit.press("Control+o");
  await (await picker).setFiles({ name: "mine.scn.ron", mimeType: "text/plain", buffer: Buffer.from(saved) });
  await visit.see("opened", showsAtom);
  assert.equal(orbitRadius(await visit.save()), 3.5);

  await visit.tweakRadius("1.25");
  await visit.runCommand("keep tweaks");
  await visit.save();
  await visit.page.reload();
  await visit.see("reloaded", (count) => showsAtom(count) && count(EDITOR_VIEW, isZAxis) < grid - 150);
  assert.equal(orbitRadius(await visit.save()), 1.25);
  assert.deepEqual(visit.errors, []);
});

test("draw modes, another screen, a PNG and a GIF work as on a desktop", async (context) => {
  const visit = await Visit.to("", context);
  await visit.see("before-modes", showsAtom);
  await visit.press("F9");
  await visit.runCommand("draw normals");
  await visit.see("normals", (count) => count(CORNER, isCore) > 300 && count(EDITOR_VIEW, isCore) < 150);
  await visit.runCommand("draw lit");
  await visit.runCommand("draw wireframe");
  await visit.click(ELECTRON_ROW);
  await visit.see("no-wireframe", showsAtom);

  await visit.runCommand("screen steam deck");
  const picture = PNG.sync.read(await visit.download(() => visit.runCommand("view as a png")));
  assert.deepEqual([picture.width, picture.height], [1280, 800]);
  assert.ok(isCore(picture.data.subarray(4 * (400 * 1280 + 640))));

  await visit.press("Shift+F10", "Shift+F10", "Shift+F10");
  await visit.runCommand("timeline as a gif");
  await visit.see("gif-window");
  const gif = await visit.download(() => visit.click(SAVE_THE_GIF));
  assert.deepEqual([gif.toString("latin1", 0, 6), gif.readUInt16LE(6), gif.readUInt16LE(8)], ["GIF89a", 640, 400]);

  await visit.press("F8");
  await visit.see("letterboxed", (count) => count([0, 0, 60, 720], ([red]) => red > 0) === 0 && count(WINDOW, isCore) > 3000);
  assert.deepEqual(visit.errors, []);
});

test("sprites scores, is rewound, and takes a dropped scene", async (context) => {
  const visit = await Visit.to("?demo=sprites", context, () => {
    window.sounds = [];
    window.AudioContext = class extends AudioContext {
      constructor(...options) {
        super(...options);
        sounds.push(this);
      }
    };
  });
  const score = async () => Number((await visit.save()).match(/score: (\d+)/)[1]);
  const gemsPlace = [1150, 105, 1180, 135];
  await visit.see("sprites", (count) => count(gemsPlace, isGem) > 30);
  await visit.click([900, 200]);
  await visit.page.waitForFunction(() => sounds.length && sounds.every((sound) => sound.state === "running"));
  await visit.page.keyboard.down("ArrowRight");
  await visit.see("scored", (count) => count(gemsPlace, isGem) === 0);
  await visit.page.keyboard.up("ArrowRight");
  await visit.press("F9");
  assert.equal(await score(), 1);

  for (let steps = 0; (await score()) === 1; steps++) {
    assert.ok(steps < 100, "rewinding never took the point back");
    await visit.press("Shift+F10", "Shift+F10", "Shift+F10");
  }
  await visit.see("rewound", (count) => count(gemsPlace, isGem) > 30);
  await visit.press("F9", "F8");
  await visit.see("player-view", (count) => count([0, 300, 200, 400], ([red, green]) => green > red + 15) === 200 * 100);
  await visit.press("F4");
  // A file of the past leaves the scene unsaved, and the drop would then ask first.
  await visit.save();

  await visit.page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "atom.scn.ron"));
    document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, fs.readFileSync(path.join(__dirname, "../scenes/atom.scn.ron"), "utf8"));
  await visit.see("dropped", showsAtom);
  assert.deepEqual(visit.errors, []);
});

test("sprites plays alone", async (context) => {
  const visit = await Visit.to("sprites/", context);
  const gemsPlace = [900, 320, 980, 400];
  await visit.see("alone", (count) => count(gemsPlace, isGem) > 300);
  await visit.page.keyboard.down("ArrowRight");
  await visit.see("alone-scored", (count) => count(gemsPlace, isGem) === 0 && count(WINDOW, isGem) > 300);
  assert.deepEqual(visit.errors, []);
});

test("a browser without WebGL2 is told so", async (context) => {
  const visit = await Visit.to("", context, () => (HTMLCanvasElement.prototype.getContext = () => null));
  await visit.page.getByText("WebGL2 is missing").waitFor();
  await visit.see("unsupported");
});
