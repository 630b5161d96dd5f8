// Strip charts of the last seconds, against their limits.
import { blankCanvas, colour, show, stroke, trace } from "./dom.js";
import { MPH, timeOf } from "./types.js";

const SECONDS = 20;
const SECONDS_BETWEEN_TICKS = 5;
const AXIS_HEIGHT = 14;
const JUDGED_LIMIT = 10; // of acceleration and of jerk
const HEADROOM = 1.2;

/**
 * @param {{pen: CanvasRenderingContext2D, width: number, height: number}} canvas
 * @param {number} now
 */
function drawTimeAxis({ pen, width, height }, now) {
  const margin = 12;
  pen.fillStyle = colour("dim");
  pen.textAlign = "center";
  const last = Math.floor(now / SECONDS_BETWEEN_TICKS) * SECONDS_BETWEEN_TICKS;
  for (let time = last; time >= Math.max(now - SECONDS, 0); time -= SECONDS_BETWEEN_TICKS) {
    const x = width * (1 + (time - now) / SECONDS);
    stroke(pen, [[x, 0], [x, height - AXIS_HEIGHT + 3]], colour("line"), 1);
    if (x > margin && x < width - margin) {
      pen.fillText(`${Math.floor(time / 60)}:${String(time % 60).padStart(2, "0")}`, x, height - 1);
    }
  }
  pen.textAlign = "left";
}

/**
 * @param {string} name
 * @param {import("./types.js").FrameNote} frame
 * @param {number} column of the frame's history
 * @param {number} limit
 */
function drawChart(name, frame, column, limit) {
  const canvas = blankCanvas(`${name}-chart`);
  const { pen, width, height } = canvas;
  const drives = frame.other ? [frame, frame.other] : [frame];
  const values = drives.map(({ history }) => history.map((row) => row[column]));
  const top = Math.max(limit * HEADROOM, ...values.flat());
  /** @param {number} value */
  const level = (value) => 1 + (height - AXIS_HEIGHT - 2) * (1 - value / top);
  const [points, others] = drives.map(({ history }) =>
    history.map((row) => [width * (1 + (row[0] - timeOf(frame)) / SECONDS), level(row[column])]));
  const paint = colour(values[0].some((value) => value > limit) ? "bad" : "good");

  drawTimeAxis(canvas, timeOf(frame));
  stroke(pen, [[0, level(0)], [width, level(0)]], colour("line"), 1);
  stroke(pen, [[0, level(limit)], [width, level(limit)]], `${colour("bad")}aa`, 1, [4, 4]);
  pen.fillText(`limit ${Math.round(limit)}`, 0, Math.max(level(limit) - 4, 10));
  stroke(pen, others || [], colour("ghost"), 1.5);
  if (points.length > 0) {
    trace(pen, [[points[0][0], level(0)], ...points, [points[points.length - 1][0], level(0)]]);
    pen.fillStyle = `${paint}22`;
    pen.fill();
    stroke(pen, points, paint, 1.5);
  }
  const latest = drives.map(({ score }, i) => (score ? values[i][values[i].length - 1].toFixed(1) : "–"));
  show(`${name}-now`, latest[0]);
  show(`${name}-other`, frame.other ? ` · ${latest[1]}` : "", "ghost");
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
