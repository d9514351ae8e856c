// The form: it gathers files and settings, and gives each change to a new worker.
/* global startEngine, element, byId, showMessages, showDescription, showRows, showPlot */

const COMPANION = /\.(dbf|shx|prj|qpj|cpg|qix|sbn|sbx|qmd|qml|xml|vel|mrefgeo)$/i;
const TYPING_PAUSE = 350; // milliseconds

async function unpackEngine() {
    const packed = Uint8Array.from(atob(byId("wasm").textContent), letter => letter.charCodeAt(0));
    /** @type {any} TypeScript 4 does not know the class. */
    const browser = window;
    const unpacked = new Blob([packed]).stream().pipeThrough(new browser.DecompressionStream("gzip"));

    return new Uint8Array(await new Response(unpacked).arrayBuffer());
}

async function startPage() {
    const code = await unpackEngine();
    const workerCode = URL.createObjectURL(new Blob([byId("engine").textContent, byId("worker").textContent]));
    const engine = await startEngine(code);
    /** @type {HTMLFormElement} */
    const form = byId("form");
    /** @type {Map<string, Uint8Array>} */
    let dropped = new Map();
    /** @type {Worker | undefined} */
    let worker;
    let pause = 0;

    /** @param {string} english */
    const say = english => engine.call("translate", english);

    function showLanguage() {
        engine.set({lang: document.documentElement.lang = byId("lang").value});
        for (const node of Array.from(document.querySelectorAll("[data-say]"))) {
            node.setAttribute("data-say", node.getAttribute("data-say") || node.textContent || "");
            node.textContent = say(node.getAttribute("data-say") ?? "");
        }
        for (const [name, kind, usual] of [["from", "frames", ""], ["to", "frames", "SIRGAS2000"], ["model", "models", "MREFGEO2026"]]) {
            const chosen = byId(name).value || usual;
            const rows = engine.call("list", kind).trim().split("\n").map(line => line.split("\t")).sort((a, b) => a[0].localeCompare(b[0]));
            byId(name).replaceChildren(...(usual ? [] : [new Option(say("As the file says"), "")]),
                ...rows.map(([own, , status]) => new Option(kind === "models" && status ? `${own} (${status})` : own, own)));
            byId(name).value = chosen;
        }
    }

    /** @param {string} task @returns {Promise<Outcome>} */
    function order(task) {
        const pasted = byId("pasted").value;
        const files = pasted.trim() ? new Map([["points.txt", new TextEncoder().encode(pasted)]]) : dropped;
        const inputs = Array.from(files.keys()).filter(name => !COMPANION.test(name));
        /** @type {Settings} */
        const settings = {lang: byId("lang").value, issued: new Date().toLocaleDateString("sv")};

        new FormData(form).forEach((value, name) => { settings[name] = String(value).trim() || null; });
        worker?.terminate();
        document.body.classList.toggle("busy", inputs.length > 0);
        if (inputs.length === 0) {
            const text = say("Choose the .shp together with its other files.");
            return Promise.resolve({heard: files.size ? [{level: 2, sqlstate: "", place: "", text, detail: "", hint: ""}] : []});
        }
        const own = worker = new Worker(workerCode);
        return new Promise(resolve => {
            own.onmessage = event => {
                document.body.classList.remove("busy");
                resolve(event.data);
            };
            own.postMessage({task, code, files, inputs, settings});
        });
    }

    async function preview() {
        const {heard, described, count, rows, sample} = await order("preview");
        showMessages(heard);
        showDescription(described ?? "");
        byId("understood").hidden = !described;
        byId("outcome").hidden = !count;
        byId("empty").hidden = Boolean(count) || heard.length > 0;
        if (!count || !rows || !sample) return;
        byId("count").textContent = count > rows.length ? `${count} (${say("the first are shown")})` : count;
        showRows(rows);
        showPlot(sample);
    }

    function previewSoon() {
        clearTimeout(pause);
        byId("outcome").hidden = true;
        pause = window.setTimeout(preview, TYPING_PAUSE);
    }

    /** @param {FileList | undefined} list */
    async function take(list) {
        dropped = new Map();
        for (const file of Array.from(list ?? [])) dropped.set(file.name, new Uint8Array(await file.arrayBuffer()));
        byId("pasted").value = "";
        byId("chosen").textContent = Array.from(dropped.keys()).join(", ");
        previewSoon();
    }

    /** @param {string} task */
    async function deliver(task) {
        const {heard, written} = await order(task);
        showMessages(heard);
        for (const [path, content] of Array.from(written ?? [])) {
            const address = URL.createObjectURL(new Blob([content], {type: task === "report" ? "text/html" : "application/octet-stream"}));
            const link = element("a", "");
            link.setAttribute("href", address);
            link.setAttribute("download", path.replace("/", ""));
            if (task !== "report" || !window.open(address)) link.click();
        }
    }

    byId("lang").value = ["pt", "es"].find(own => navigator.language.startsWith(own)) ?? "en";
    showLanguage();
    byId("lang").onchange = () => { showLanguage(); previewSoon(); };
    form.oninput = event => { if (event.target !== byId("files")) previewSoon(); };
    form.onsubmit = event => event.preventDefault();
    byId("files").onchange = () => take(byId("files").files);
    byId("pasted").addEventListener("input", () => { dropped = new Map(); byId("chosen").textContent = ""; });
    document.ondragover = event => event.preventDefault();
    document.ondrop = event => { event.preventDefault(); take(event.dataTransfer?.files); };
    byId("download").onclick = () => deliver("file");
    byId("report").onclick = () => deliver("report");
    document.body.classList.add("ready");
}

startPage();
