// Strip charts of the last seconds, against their limits.
import { blankCanvas, colour, show, stroke, trace } from "./dom.js";
import { MPH } from "./types.js";

const SECONDS = 20;
const JUDGED_LIMIT = 10; // of acceleration and of jerk
const HEADROOM = 1.2;

/**
 * @param {string} name
 * @param {import("./types.js").FrameNote} frame
 * @param {number} column of the frame's history
 * @param {number} limit
 */
function drawChart(name, frame, column, limit) {
  const { pen, width, height } = blankCanvas(`${name}-chart`);
  const values = frame.history.map((row) => row[column]);
  const top = Math.max(limit * HEADROOM, ...values);
  /** @param {number} value */
  const level = (value) => 1 + (height - 2) * (1 - value / top);
  const points = frame.history.map((row) => [width * (1 + (row[0] - frame.time) / SECONDS), level(row[column])]);
  const paint = colour(values.some((value) => value > limit) ? "bad" : "good");

  stroke(pen, [[0, level(0)], [width, level(0)]], colour("line"), 1);
  stroke(pen, [[0, level(limit)], [width, level(limit)]], `${colour("bad")}aa`, 1, [4, 4]);
  pen.fillStyle = colour("dim");
  pen.fillText(`limit ${Math.round(limit)}`, 0, Math.max(level(limit) - 4, 10));
  if (points.length > 0) {
    trace(pen, [[points[0][0], level(0)], ...points, [points[points.length - 1][0], level(0)]]);
    pen.fillStyle = `${paint}22`;
    pen.fill();
    stroke(pen, points, paint, 1.5);
  }
  show(`${name}-now`, frame.score ? values[values.length - 1].toFixed(1) : "–");
}

/**
 * @param {import("./types.js").RoadNote} road
 * @param {import("./types.js").FrameNote} frame
 */
export function drawCharts(road, frame) {
  drawChart("speed", frame, 1, road.settings.speed_limit / MPH);
  drawChart("accel", frame, 2, JUDGED_LIMIT);
  drawChart("jerk", frame, 3, JUDGED_LIMIT);
}
