// The data behind a figure as CSV: every point that has a tooltip, under the tooltip's headings.

import { all, button, save } from "./dom.js";

/** Gives a button to each figure that has none yet. @param {string} chapter */
export function offerData(chapter) {
  for (const box of all("figure .fertlib-chart")) {
    const figure = box.closest("figure");
    if (!figure || figure.querySelector(".fertlib-control")) continue;
    const label = figure.querySelector("figcaption b")?.textContent ?? "your chart";
    const action = async () => {
      await window.fertlibCharts.update();
      const spec = JSON.parse(box.querySelector("script")?.textContent ?? "{}");
      const view = window.fertlibCharts.view(box);
      const controls = (spec.params ?? []).filter((/** @type {any} */ one) => one.bind);
      const settings = Object.fromEntries(
        controls.map((/** @type {any} */ one) => [
          one.bind.name ?? one.name,
          view.signal(one.name),
        ]),
      );
      const rows = points(spec, view.scenegraph().root).map((row) => ({ ...settings, ...row }));
      save(`${figure.id || chapter}.csv`, "text/csv", asCsv(rows));
    };
    const offer = button("Data as CSV", action, `Data as CSV for ${label}`);
    offer.className = "fertlib-control fertlib-data";
    figure.querySelector("figcaption")?.append(" ", offer);
  }
}

/**
 * The values of the marks as they are drawn now, so a slider's position counts.
 * @param {any} spec Vega-Lite's spec. @param {any} root Vega's scene.
 */
function points(spec, root) {
  /** @type {Record<string, unknown>[]} */
  const rows = [];
  const panels = spec.concat ?? spec.vconcat ?? spec.hconcat;
  /** @param {any} mark */
  const visit = (mark) => {
    const number = Number(/^concat_(\d+)/.exec(mark.name ?? "")?.[1]);
    const panel = panels?.[number];
    for (const item of mark.items ?? []) {
      if (mark.marktype === "group") (item.items ?? []).forEach(visit);
      if (!item.tooltip || mark.marktype === "group") continue;
      const fields = tooltips(panel ?? spec);
      const row = Object.keys(item.tooltip).map((title) => {
        const field = fields.find(
          (one) => (one.title ?? one.field) === title && one.field in item.datum,
        );
        return [title, field ? item.datum[field.field] : item.tooltip[title]];
      });
      const place = panel ? [["Panel", panel.title?.text ?? panel.title ?? number + 1]] : [];
      rows.push(Object.fromEntries([...place, ...row]));
    }
  };
  visit(root);
  return rows;
}

/** @param {any} spec @returns {{field: string, title?: string}[]} */
function tooltips(spec) {
  return [spec.encoding?.tooltip ?? [], ...(spec.layer ?? []).map(tooltips)].flat();
}

/** @param {Record<string, unknown>[]} rows */
function asCsv(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  /** @param {unknown} value */
  const cell = (value) => {
    if (typeof value === "number") return `${value}`;
    // A spreadsheet would run text that starts like a formula.
    const text = String(value ?? "").replace(/^(?=[=+\-@\t\r])(?!-?[\d.]+$)/, "'");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = [headings, ...rows.map((row) => headings.map((heading) => row[heading]))];
  // The byte-order mark tells Excel that this is UTF-8.
  return `\ufeff${lines.map((line) => line.map(cell).join(",")).join("\r\n")}\r\n`;
}
