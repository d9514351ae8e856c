// libmrefgeo in WebAssembly, over files that are held in memory.
/* exported startEngine */

/** @typedef {{level: number, sqlstate: string, place: string, text: string, detail: string, hint: string}} Message */
/** @typedef {Object<string, string | null>} Settings */

/** @param {BufferSource} code */
async function startEngine(code) {
    const ENOENT = 44, ENOSYS = 52, EBADF = 8; // WASI's numbers
    const abandoned = new Error("abandoned");
    const engine = {
        /** @type {Map<string, Uint8Array>} */ files: new Map(),
        /** @type {Map<string, Uint8Array>} */ written: new Map(),
        /** @type {Message[]} */ heard: [],
        call, set,
    };
    const bytes = () => new Uint8Array(wasm.memory.buffer);

    /** @param {number} at */
    function textAt(at) {
        return new TextDecoder().decode(bytes().subarray(at >>> 0, bytes().indexOf(0, at >>> 0)));
    }

    /** @param {number} at @returns {Message} */
    function messageAt(at) {
        const [level, ...texts] = Array.from(new Uint32Array(wasm.memory.buffer, at >>> 0, 7));
        const [sqlstate, , place, text, detail, hint] = texts.map(textAt);
        return {level, sqlstate, place, text, detail, hint};
    }

    /** @type {Object<string, (...values: number[]) => number | void>} */
    const page = {
        attempt(work, own, argument) {
            try {
                wasm.__indirect_function_table.get(work)(own, argument);
                return 1;
            } catch (error) {
                if (error !== abandoned) throw error;
                return 0;
            }
        },
        abandon() { throw abandoned; },
        hear(_, message) { engine.heard.push(messageAt(message)); },
        read(_, path, offset, room, size) {
            const part = engine.files.get(textAt(path))?.subarray(offset, offset + size);
            if (!part) return -ENOENT;
            bytes().set(part, room >>> 0);
            return part.length;
        },
        write(_, path, content, size) {
            engine.written.set(textAt(path), bytes().slice(content >>> 0, (content >>> 0) + size));
            return 0;
        },
    };
    const noSystem = new Proxy({}, {get: (_, name) => () => name === "fd_prestat_get" ? EBADF : ENOSYS});
    /** @type {any} */
    const wasm = (await WebAssembly.instantiate(code, {page, wasi_snapshot_preview1: noSystem})).instance.exports;

    wasm._initialize();
    const handle = wasm.open();

    /**
     * Returns the function's text, and throws its Message.
     * @param {string} name @param {...(string | string[] | number | null)} values @returns {string}
     */
    function call(name, ...values) {
        /** @type {number[]} */
        const lent = [];
        /** @param {string | string[] | number | null} value @returns {number} */
        function lend(value) {
            if (typeof value === "number" || value === null) return value ?? 0;
            const content = Array.isArray(value) ? new Uint8Array(new Uint32Array(value.map(lend)).buffer) : new TextEncoder().encode(value + "\0");
            const at = wasm.malloc(content.length);
            bytes().set(content, at >>> 0);
            lent.push(at);
            return at;
        }
        const result = wasm["mrefgeo_" + name](handle, ...values.map(lend));
        const isStatus = name === "set" || name === "transform_files";
        const answer = isStatus || !result ? "" : textAt(result);

        lent.forEach(at => wasm.free(at));
        if (isStatus ? result < 0 : !result) throw messageAt(wasm.mrefgeo_error(handle));
        return answer;
    }

    /** @param {Settings} settings */
    function set(settings) {
        for (const [name, value] of Object.entries(settings)) call("set", name, value);
    }

    return engine;
}
