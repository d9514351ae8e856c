// The work, off the page's thread. It runs after engine.js.
/* global startEngine */

/** @typedef {{task: string, code: Uint8Array, files: Map<string, Uint8Array>, inputs: string[], settings: Settings}} Order */
/** @typedef {{described?: string, count?: number, rows?: string[][], sample?: string[][], written?: Map<string, Uint8Array>, heard: Message[]}} Outcome */

const SHOWN_ROWS = 200, PLOTTED_ROWS = 400;

/** @param {Order} order @returns {Promise<Outcome>} */
async function carryOut({task, code, files, inputs, settings}) {
    const engine = await startEngine(code);
    /** @type {Outcome} */
    const outcome = {heard: engine.heard, written: engine.written};

    engine.files = files;
    try {
        engine.set(settings);
        if (task !== "preview") {
            engine.call("transform_files", inputs, inputs.length, task === "report" ? "report.html" : "/");
            return outcome;
        }
        outcome.described = engine.call("describe", inputs[0]);
        engine.heard.length = 0;
        const lines = engine.call("preview", inputs, inputs.length).split("\n").slice(0, -1);
        const stride = Math.ceil(lines.length / PLOTTED_ROWS);
        outcome.count = lines.length;
        outcome.rows = lines.slice(0, SHOWN_ROWS).map(line => line.split("\t"));
        outcome.sample = lines.filter((_, index) => index % stride === 0).map(line => line.split("\t"));
    } catch (error) {
        engine.written.clear();
        engine.heard.push(error instanceof Error ? {level: 2, sqlstate: "XX000", place: "", text: String(error), detail: "", hint: ""} : /** @type {Message} */ (error));
    }
    return outcome;
}

self.addEventListener("message", async event => self.postMessage(await carryOut(event.data)));
