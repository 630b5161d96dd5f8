// The view from above, which follows our car. Drawing is in metres.
import { blankCanvas, colour, stroke, trace } from "./dom.js";
import { chosenOption } from "./panel.js";
import { drawMap, roadHeading, roadPoint } from "./road.js";
import { MPH, TICK } from "./types.js";

/** @typedef {import("./types.js").RoadNote} RoadNote */
/** @typedef {import("./types.js").FrameNote} FrameNote */
/** @typedef {import("./types.js").Point} Point */
/** @typedef {{at: Point, text: string, colour: string}} Label */
/**
 * @typedef {object} Scene
 * @property {CanvasRenderingContext2D} pen
 * @property {RoadNote} road
 * @property {FrameNote} frame
 * @property {number} late seconds since the frame, by which everything is moved on
 * @property {Label[]} labels
 */

const GROUND = "#111a1a";
const ASPHALT = "#262d39";
const TRAFFIC = "#a9b6c9";
const OUR_PLACE = 0.27; // of the way along the view
const CAR_FRONT = 2.08 / 4.47; // of its length is ahead of its position
const FUTURE_SAMPLES = 7; // three seconds
const CHANGE_TIME = 3.5;

/**
 * @param {Scene} scene
 * @param {number} reach
 */
function drawLanes({ pen, road, frame }, reach) {
  const [dash, period] = [3, 9];
  const { lanes, lane_width: laneWidth } = road.settings;
  const from = Math.floor((frame.telemetry.s - reach) / period) * period;
  const stations = Array.from({ length: Math.ceil((2 * reach) / dash) }, (_, i) => from + i * dash)
    .filter((s) => road.closed || (s >= 0 && s <= road.length));
  /** @param {number} d */
  const line = (d) => stations.map((s) => roadPoint(road, s, d));
  trace(pen, [...line(-0.8), ...line(lanes * laneWidth + 0.8).reverse()]);
  pen.fillStyle = ASPHALT;
  pen.fill();
  stroke(pen, line(0), "#d8b45a", 0.18);
  stroke(pen, line(lanes * laneWidth), "#c3ccd9", 0.18);
  for (let lane = 1; lane < lanes; lane++) {
    const points = line(lane * laneWidth);
    for (let i = 0; i + 1 < points.length; i += period / dash) {
      stroke(pen, [points[i], points[i + 1]], "#76839a", 0.15);
    }
  }
}

/** @param {Scene} scene */
function drawFutures({ pen, road, frame }) {
  for (const track of frame.prediction ? frame.prediction.tracks : []) {
    for (const future of track.futures) {
      const points = future.d.slice(0, FUTURE_SAMPLES)
        .map((d, i) => roadPoint(road, track.s + track.advance[i], d));
      pen.fillStyle = colour("blue");
      for (let i = 1; i < points.length; i++) {
        pen.globalAlpha = (0.15 + 0.7 * future.weight) * (1 - i / (FUTURE_SAMPLES + 2));
        stroke(pen, [points[i - 1], points[i]], colour("blue"), 0.22);
        pen.beginPath();
        pen.arc(points[i][0], points[i][1], 0.3, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }
  pen.globalAlpha = 1;
}

/**
 * An option is only a lane and a speed, so its line is a sketch of where it would lead.
 * @param {Scene} scene
 */
function drawLosers({ pen, road, frame, labels }) {
  const { s, d, speed } = frame.telemetry;
  const chosen = chosenOption(frame);
  (frame.behaviour ? frame.behaviour.options : []).forEach((option, index) => {
    if (index === chosen) {
      return;
    }
    const length = Math.max((speed + Math.min(option.speed, speed)) / 2, 4) * CHANGE_TIME;
    const aside = (option.lane + 0.5) * road.settings.lane_width - d;
    const points = Array.from({ length: 21 }, (_, i) => i / 20).map((t) =>
      roadPoint(road, s + length * t, d + aside * t ** 3 * (10 - 15 * t + 6 * t * t)));
    stroke(pen, points, colour("violet"), 0.18, [0.9, 0.7]);
    const text = `${option.action} ${option.cost.toFixed(1)}`;
    labels.push({ at: points[points.length - 1], text, colour: colour("violet") });
  });
}

/** @param {Scene} scene */
function drawPath({ pen, road, frame }) {
  const { x, y } = frame.path || frame.telemetry.plan;
  pen.lineCap = "round";
  for (let i = 1; i < x.length; i++) {
    const speed = Math.hypot(x[i] - x[i - 1], y[i] - y[i - 1]) / TICK;
    const hue = 160 * Math.min(speed / road.settings.speed_limit, 1) ** 2;
    stroke(pen, [[x[i - 1], y[i - 1]], [x[i], y[i]]], `hsl(${hue} 70% 58%)`, 0.6);
  }
  pen.lineCap = "butt";
}

/**
 * @param {Scene} scene
 * @param {Point} at
 * @param {number} heading
 * @param {string} paint
 * @param {boolean} braking
 */
function drawCar({ pen, road }, at, heading, paint, braking) {
  const { car_length: length, car_width: width } = road.settings;
  pen.save();
  pen.translate(...at);
  pen.rotate(heading);
  pen.translate((CAR_FRONT - 1) * length, -width / 2);
  const radius = 0.5;
  const [right, top] = [length - radius, width - radius];
  trace(pen, [[radius, radius], [right, radius], [right, top], [radius, top]]);
  pen.closePath();
  pen.fillStyle = pen.strokeStyle = paint;
  pen.lineWidth = 2 * radius;
  pen.fill();
  pen.stroke();
  pen.fillStyle = "#0d111799";
  pen.fillRect(0.56 * length, 0.14 * width, 0.16 * length, 0.72 * width);
  pen.fillRect(0.14 * length, 0.18 * width, 0.09 * length, 0.64 * width);
  if (braking) {
    pen.fillStyle = colour("bad");
    pen.fillRect(-0.15, 0.1 * width, 0.4, 0.8 * width);
  }
  pen.restore();
}

/** @param {Scene} scene */
function drawTraffic(scene) {
  const { road, frame, late, labels } = scene;
  const tracks = frame.prediction ? frame.prediction.tracks : [];
  for (const car of frame.telemetry.cars) {
    const track = tracks.find(({ id }) => id === car.id);
    const speed = Math.hypot(car.vx, car.vy);
    const heading = speed > 0 ? Math.atan2(car.vy, car.vx) : roadHeading(road, track ? track.s : frame.telemetry.s);
    /** @type {Point} */
    const at = [car.x + car.vx * late, car.y + car.vy * late];
    drawCar(scene, at, heading, TRAFFIC, track !== undefined && track.accel < -1.5);
    labels.push({ at, text: `#${car.id} · ${Math.round(speed / MPH)} mph`, colour: colour("text") });
  }
}

/**
 * @param {Scene} scene
 * @param {DOMMatrix} toScreen
 * @param {number} lift pixels from a thing to its label
 */
function drawLabels({ pen, labels }, toScreen, lift) {
  pen.textAlign = "center";
  pen.lineWidth = 3;
  pen.strokeStyle = "#0d1117c0";
  for (const label of labels) {
    const { x, y } = toScreen.transformPoint({ x: label.at[0], y: label.at[1] });
    pen.fillStyle = label.colour;
    pen.strokeText(label.text, x, y - lift);
    pen.fillText(label.text, x, y - lift);
  }
}

/**
 * @param {RoadNote} road
 * @param {FrameNote} frame
 * @param {number} late
 * @param {number} zoom
 */
export function drawScene(road, frame, late, zoom) {
  const { pen, width, height } = blankCanvas("road");
  const { x, y, yaw, speed, s, d } = frame.telemetry;
  const moved = speed * late;
  const upright = height > width; // on a phone the car drives up the screen
  const reach = ((upright ? 3.4 : 4.6) * road.settings.speed_limit) / zoom;
  const scale = Math.max(width, height) / reach;
  const roadWidth = road.settings.lanes * road.settings.lane_width;
  const centreD = Math.min(Math.max(roadWidth / 2, d - roadWidth), d + roadWidth);
  const [centreX, centreY] = roadPoint(road, s + moved, centreD);
  const toScreen = new DOMMatrix()
    .translate(width * (upright ? 0.5 : OUR_PLACE), height * (upright ? 1 - OUR_PLACE : 0.5))
    .scale(scale, -scale)
    .rotate((upright ? 90 : 0) - (roadHeading(road, s + moved + reach / 5) * 180) / Math.PI)
    .translate(-centreX, -centreY);
  pen.fillStyle = GROUND;
  pen.fillRect(0, 0, width, height);
  pen.save();
  pen.setTransform(pen.getTransform().multiply(toScreen));

  /** @type {Scene} */
  const scene = { pen, road, frame, late, labels: [] };
  drawLanes(scene, 1.2 * reach);
  drawFutures(scene);
  drawLosers(scene);
  drawPath(scene);
  drawTraffic(scene);
  const paint = colour(frame.path && frame.path.unsafe ? "bad" : "good");
  drawCar(scene, [x + moved * Math.cos(yaw), y + moved * Math.sin(yaw)], yaw, paint, false);
  pen.restore();
  drawLabels(scene, toScreen, (scale * (upright ? road.settings.car_length : road.settings.car_width)) / 2 + 4);
  drawMap(road, [x, y]);
}
