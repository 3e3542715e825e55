// Makes a file of the picture as it is on the screen. The page's style does not go with a file, so each shape gets the
// looks that the browser has worked out for it.

import { makeShape, part } from "./dom.js";
import { visible } from "./format.js";
import { given } from "./state.js";

const looks = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linejoin", "paint-order",
  "font-family", "font-size", "font-weight", "text-anchor", "dominant-baseline", "visibility",
];

/**
 * @param {SVGGraphicsElement} shape
 * @param {Element} copy
 */
function copyLooks(shape, copy) {
  const style = getComputedStyle(shape);
  for (const name of looks) copy.setAttribute(name, style.getPropertyValue(name));
  if (style.scale === "none") return;
  const { x, y, width, height } = shape.getBBox();
  copy.setAttribute("transform", `translate(${x + width / 2} ${y + height / 2}) scale(${style.scale}) translate(${-x - width / 2} ${-y - height / 2})`);
}

/**
 * Returns the legend as a column of shapes, with its size. It is measured in pixels of the screen.
 * @param {number} x
 * @param {number} y
 * @param {number} zoom
 */
function legendAt(x, y, zoom) {
  const [items, lineHeight] = [[...part("legend").querySelectorAll("li")], 20];
  const shape = makeShape("g", { class: "legend", transform: `translate(${x} ${y}) scale(${1 / zoom})`, "font-size": 13, "text-anchor": "start" });
  const title = items.length > 0 ? given("color") : "";
  const line = (/** @type {string} */ text, /** @type {number} */ left, /** @type {number} */ top) =>
    makeShape("text", { x: left, y: top + 11, fill: getComputedStyle(part("legend")).color }, text.replace(/[\ufffe\uffff]/g, "\ufffd"));
  if (title) shape.append(line(visible(title), 0, 8));
  items.forEach((item, i) => {
    const [{ backgroundColor: fill, borderTopColor: stroke }, top] = [getComputedStyle(item, "::before"), lineHeight * (i + 1) + 8];
    shape.append(makeShape("rect", { y: top, width: 12, height: 12, rx: 4, fill, stroke }), line(item.innerText, 18, top));
  });
  const remark = part("picture").querySelector(".cut") ? "Dashed: the cut" : "";
  if (remark) shape.append(line(remark, 0, lineHeight * shape.querySelectorAll("text").length + 8));
  const width = Math.max(8 * title.length, 8 * remark.length, ...items.map((item) => item.offsetWidth + 10));
  return { shape, width: width / zoom, height: (lineHeight * shape.querySelectorAll("text").length) / zoom };
}

/** @param {SVGSVGElement} svg */
export function pictureFile(svg) {
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true));
  const [shapes, copies] = [svg, copy].map((root) => [.../** @type {NodeListOf<SVGGraphicsElement>} */ (root.querySelectorAll("rect, path, text"))]);
  shapes.forEach((shape, i) => copyLooks(shape, copies[i]));
  for (const styled of [copy, ...copy.querySelectorAll("[style]")]) styled.removeAttribute("style");

  const [drawn, zoom] = [svg.getBBox(), new DOMMatrix(svg.style.transform).a];
  const [legend, margin] = [legendAt(drawn.x, drawn.y + drawn.height, zoom), 16 / zoom];
  const frame = {
    x: drawn.x - margin, y: drawn.y - margin, width: Math.max(drawn.width, legend.width) + 2 * margin, height: drawn.height + legend.height + 2 * margin,
  };
  copy.querySelector(".paper")?.replaceWith(makeShape("rect", { class: "paper", ...frame, fill: getComputedStyle(part("stage")).backgroundColor }));
  copy.append(legend.shape);
  copy.setAttribute("viewBox", Object.values(frame).join(" "));
  copy.setAttribute("width", (frame.width * zoom).toFixed());
  copy.setAttribute("height", (frame.height * zoom).toFixed());
  copy.setAttribute("aria-label", part("stage-title").innerText);
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}
