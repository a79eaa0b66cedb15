// Where an alarm stands, in the terms of ISA-18.2.

export function stateOf({ active, acknowledged, shelved_until }) {
  if (shelved_until) return "shelved";
  if (acknowledged) return "acknowledged";
  return active ? "unacknowledged" : "returned";
}

export const isWaiting = (alarm) => !alarm.acknowledged && !alarm.shelved_until;

/** The server lists the most urgent first. */
export const nextForMe = (alarms) => alarms.find((alarm) => alarm.for_me && isWaiting(alarm));

/** Each priority has a shape of its own, so that colour is never the only cue. */
export const SHAPES = { high: "▲", medium: "◆", low: "●" };
