// Small helpers for the page. Text only ever goes in through textContent.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

/**
 * @param {string} id
 * @param {string} text
 * @param {string} [className]
 */
export function show(id, text, className = "") {
  const target = byId(id);
  if (target.textContent !== text) {
    target.textContent = text;
  }
  target.className = className;
}

/**
 * @param {string} tag
 * @param {string | Node[]} content
 * @param {string} [className]
 */
export function make(tag, content, className = "") {
  const element = document.createElement(tag);
  element.append(...(typeof content === "string" ? [content] : content));
  element.className = className;
  return element;
}

/**
 * Clears a canvas, and sets it up to be drawn on in CSS pixels.
 * @param {string} id
 */
export function blankCanvas(id) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = window.devicePixelRatio;
  if (canvas.width !== Math.round(width * ratio) || canvas.height !== Math.round(height * ratio)) {
    canvas.width = Math.round(width * ratio);
    canvas.height = Math.round(height * ratio);
  }
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineJoin = "round";
  pen.font = "11px system-ui, sans-serif";
  return { pen, width, height };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 */
export function trace(pen, points) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 * @param {string} colour
 * @param {number} width
 * @param {number[]} [dashes]
 */
export function stroke(pen, points, colour, width, dashes = []) {
  trace(pen, points);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

/** @param {number} seconds */
export function clockText(seconds) {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, "0")}`;
}

const style = getComputedStyle(document.documentElement);

/** @param {string} name one of the style sheet's colours */
export function colour(name) {
  return style.getPropertyValue(`--${name}`).trim();
}
