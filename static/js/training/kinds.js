// What each kind of mishap is called, and what the trainee will see of it.

import { t } from "../core/i18n.js";

export const KINDS = {
  point_lost: [t("Point loses detection"), t("Neither position is shown.")],
  point_slow: [t("Point slows down"), t("Each throw takes longer than the last.")],
  point_moves: [t("Point throws itself"), t("Once, with no command.")],
  lamp: [t("Signal lamp fails"), t("The signal goes on working.")],
  signal_drops: [t("Signal drops to danger"), t("Once: now, or when it next opens.")],
  signal_sticks: [t("Signal sticks open"), t("It stays open behind a train.")],
  signal_ignored: [t("Train ignores a signal"), t("Once: the next train passes it at danger.")],
  false_occupancy: [t("Track circuit shows occupied"), t("Even with no train on it.")],
  false_clear: [t("Track circuit shows free"), t("Even with a train on it.")],
  flicker: [t("Track circuit flickers"), t("Occupied for a moment, every few seconds.")],
  feeder: [t("Feeder goes dead"), t("The load goes to another feeder, the battery or the generator.")],
  indication: [t("Fault indication comes on"), t("A fuse, an earth fault, a crossing and the like.")],
  reserve_key: [t("Reserve control key is turned"), t("The station is worked from its own panel.")],
  module: [t("KP module fails"), t("With both input modules gone there are no indications.")],
  bus: [t("KP's CAN bus fails"), t("The work moves to the other bus, then to the other module.")],
  master: [t("KP's master fails"), t("The other master takes over. With both gone the KP is silent.")],
  uso: [t("USO board fails"), t("The other module of the pair does its work.")],
  kp: [t("KP falls silent"), t("The station's indications become unknown.")],
  gateway: [t("Gateway falls silent"), t("With both gone the whole link is lost.")],
  line_noise: [t("Code line is noisy"), t("Some groups are dropped, and changes show a cycle or two later.")],
  line_jitter: [t("Line set's timing wanders"), t("Its groups shift and stretch on the oscilloscope, but are still read.")],
  ring: [t("Channel ring breaks"), t("Data goes round the other way. Stations between two breaks fall silent.")],
  noise: [t("Channel turns noisy"), t("Half of its frames are damaged. Commands go by the other one.")],
  stray_pick_up: [t("Decoder picks up by itself"), t("All commands stop until this is mended and a maintainer allows them.")],
  emergency_stop: [t("Train makes an emergency stop"), t("The train with the on-board feed stands until this is mended.")],
  valve: [t("Emergency valve is pulled"), t("In that car of the train with the on-board feed.")],
  train_unit: [t("Train's unit falls silent"), t("The other takes over. With both gone there is no data from the train.")],
};
