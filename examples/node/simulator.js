// A whole simulator: it plays trackside and train, in lockstep with the supervisor.
// Its driver pays no heed to a yellow, so the train is braked, and stops before the red.
//
//   onboard run --clock sim
//   node simulator.js [NATS_URL]
import { fileURLToPath } from "node:url";
import { connect } from "@nats-io/transport-node";
import protobuf from "protobufjs";

const TRAIN_ID = "node";
const STEP_S = 0.1;
const BRAKE_MS2 = 1.0;
const TRAIN = { lengthM: 160, maxKmh: 140, brake: "BRAKE_KIND_PASSENGER", brakedPercent: 130 };
const SIGNALS = [
  { id: "1", atM: 0, aspect: "ASPECT_GREEN" },
  { id: "2", atM: 1400, aspect: "ASPECT_YELLOW" },
  { id: "3", atM: 2800, aspect: "ASPECT_RED" },
];

// The schema is read as it stands: nothing is generated.
const schema = new protobuf.Root();
schema.resolvePath = (_, file) => fileURLToPath(new URL(`../../proto/${file}`, import.meta.url));
await schema.load("vialibera/v1/step.proto");
const Reply = schema.lookupType("vialibera.v1.Reply");

const nats = await connect({ servers: process.argv[2] ?? "127.0.0.1:4222", inboxPrefix: `_INBOX.${TRAIN_ID}` });

/**
 * Sends one input, and waits for the supervisor's reply.
 * @param {string} subject what follows the train's id
 * @param {string} type the message's name in the schema
 * @param {object} fields
 */
async function request(subject, type, fields) {
  const Message = schema.lookupType(`vialibera.v1.${type}`);
  const data = Message.encode(Message.fromObject(fields)).finish();
  const answer = await nats.request(`vialibera.v1.${TRAIN_ID}.${subject}`, data, { timeout: 10_000 });
  const reply = Reply.toObject(Reply.decode(answer.data), { enums: String, defaults: true });
  if (reply.error) throw new Error(`the supervisor refused ${subject}: ${reply.error}`);
  return reply;
}

/**
 * Numbers one source's messages, so that the supervisor notices a lost or repeated one.
 * @param {string} source
 */
function stamper(source) {
  const session = Date.now();
  let seq = 0;
  return () => ({ source, session, seq: ++seq });
}
const trainStamp = stamper("train");
const trackStamp = stamper("track");

let nextSignal = 0;

/**
 * The trackside: a balise for each signal that the front has passed since the last step.
 * @param {number} frontM
 */
function passedBalises(frontM) {
  const balises = [];
  while (nextSignal < SIGNALS.length && SIGNALS[nextSignal].atM <= frontM) {
    const { id, atM, aspect } = SIGNALS[nextSignal++];
    const signals = SIGNALS.slice(nextSignal).map((ahead) => ({ id: ahead.id, distanceM: ahead.atM - atM }));
    balises.push({ signal: { stamp: trackStamp(), odometerM: atM, id, aspect, way: { signals } } });
  }
  return balises;
}

// The train coasts, unless the supervisor says anything but "released".
let frontM = 0;
let speedMs = 100 / 3.6;
let braking = false;
let needsTrain = true;
try {
  for (let step = 0; speedMs > 0; step++) {
    if (step > 0) {
      if (braking) speedMs = Math.max(0, speedMs - BRAKE_MS2 * STEP_S);
      frontM += speedMs * STEP_S;
    }
    const { status, events } = await request("in.step", "Step", {
      train: needsTrain ? TRAIN : null,
      odometry: { stamp: trainStamp(), timeS: step * STEP_S, odometerM: frontM, speedKmh: speedMs * 3.6, brakeApplied: braking },
      balises: passedBalises(frontM),
    });
    if (status.clock !== "CLOCK_SIM") throw new Error('this simulator runs faster than real time; start "onboard run" with --clock sim');
    braking = status.decision.brake !== "BRAKE_RELEASED";
    needsTrain = status.decision.needsTrain;
    for (const { positionM, kind, message } of events) {
      console.log(`${positionM.toFixed(0).padStart(5)} m  ${kind.replace("EVENT_KIND_", "").padEnd(15)}  ${message}`);
    }
  }
  console.log(`The train stands at ${frontM.toFixed(0)} m; the red signal is at ${SIGNALS[2].atM} m.`);
  await request("in.train.end", "End", {});
} finally {
  await nats.close();
}
