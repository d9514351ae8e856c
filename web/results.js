// Draws what the worker found.
/* exported element, byId, showMessages, showDescription, showRows, showPlot */

const Column = {NAME: 0, FRAME: 1, T0: 2, BEFORE: 4, AFTER: 7, SHIFT: 10, SIGMA: 13};

/** @param {string} id @returns {any} */
function byId(id) {
    return document.getElementById(id);
}

/** @param {string} tag @param {string} kind @param {...(Node | string)} children */
function element(tag, kind, ...children) {
    const made = document.createElement(tag);
    made.className = kind;
    made.append(...children);
    return made;
}

/** @param {number} value @param {number} decimals */
function figure(value, decimals) {
    return isNaN(value) ? "" : value.toFixed(decimals).replace(".", document.documentElement.lang === "en" ? "." : ",");
}

/** @param {Message[]} heard */
function showMessages(heard) {
    byId("messages").replaceChildren(...[...heard].sort((a, b) => b.level - a.level).map(({level, place, text, detail, hint}) => {
        const said = (place ? place + ": " : "") + text;
        return element("li", ["notice", "warning", "error"][level], element("strong", "", said[0].toUpperCase() + said.slice(1)), [detail, hint].join(" "));
    }));
}

/** @param {string} described */
function showDescription(described) {
    const facts = Array.from(described.matchAll(/^(.+?): (.*)$/gm));
    byId("facts").replaceChildren(...facts.flatMap(([, item, value]) => [element("dt", "", item), element("dd", "", value)]));
}

/** @param {string[][]} rows */
function showRows(rows) {
    byId("rows").replaceChildren(...rows.map(row => {
        /** @param {number} first */
        const place = first => [1, 0, 2].map(axis => figure(parseFloat(row[first + axis]), axis === 2 ? 3 : 9));
        /** @param {number} first */
        const millimetres = first => [0, 1, 2].map(axis => element("td", "", figure(1000 * parseFloat(row[first + axis]), 0)));
        const after = place(Column.AFTER);
        return element("tr", "", element("th", "", row[Column.NAME], element("small", "", `${row[Column.FRAME]} · ${figure(Number(row[Column.T0]), 2)}`)),
            ...place(Column.BEFORE).map((before, axis) => element("td", "", after[axis], element("small", "", before))),
            ...millimetres(Column.SHIFT), ...millimetres(Column.SIGMA));
    }));
}

/**
 * Each point where it lies, with its shift much enlarged.
 * @param {string[][]} sample
 */
function showPlot(sample) {
    const LONGEST = 45, WIDTH = 400, HEIGHT = 240;
    const squeeze = Math.cos(Number(sample[0][Column.BEFORE + 1]) * Math.PI / 180);
    const points = sample.map(row => [Number(row[Column.BEFORE]) * squeeze, -Number(row[Column.BEFORE + 1]), Number(row[Column.SHIFT + 1]), -Number(row[Column.SHIFT])]);
    const [across, down] = [0, 1].map(axis => [Math.min(...points.map(point => point[axis])), Math.max(...points.map(point => point[axis]))]);
    const scale = 1 / Math.max((across[1] - across[0]) / (WIDTH - 2.5 * LONGEST), (down[1] - down[0]) / (HEIGHT - 2.5 * LONGEST), 1e-12);
    const largest = Math.max(...points.map(([, , east, south]) => Math.hypot(east, south)), 1e-3);

    byId("arrows").innerHTML = points.map(([x, y, east, south]) => {
        const [left, top] = [WIDTH / 2 + (x - (across[0] + across[1]) / 2) * scale, HEIGHT / 2 + (y - (down[0] + down[1]) / 2) * scale];
        return `<path d="M${left} ${top}l${east * LONGEST / largest} ${south * LONGEST / largest}"/><circle cx="${left}" cy="${top}" r="3"/>`;
    }).join("");
    byId("scale").textContent = `${figure(1000 * largest, 0)} mm`;
}
