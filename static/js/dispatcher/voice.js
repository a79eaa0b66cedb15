// Says a sentence with a voice of this computer, or else sounds a chime.

import { Speaker } from "../alarms/speaker.js";
import { newRequestId } from "../core/api.js";

const CHIME = { hertz: [784, 659, 523], seconds: 0.45 };
const CLAIM = "announcement-claim";
const CLAIM_MS = 150;

export class Voice {
  #speech = window.speechSynthesis;
  #speaker = null;
  #id = newRequestId();

  constructor() {
    // The first call only starts the browser looking for its voices.
    this.#speech?.getVoices();
  }

  /** Of a browser's windows that may make a sound, the last to claim this `subject` says it. */
  say(text, subject) {
    if (navigator.userActivation?.hasBeenActive === false) return;
    const key = `${CLAIM} ${subject}`;
    localStorage.setItem(key, this.#id);
    setTimeout(() => localStorage.getItem(key) === this.#id && this.#sound(text), CLAIM_MS);
  }

  hush() {
    this.#speech?.cancel();
  }

  #sound(text) {
    const language = document.documentElement.lang;
    // Any other voice would send the text to its maker's servers.
    const voice = this.#speech?.getVoices().find((each) => each.localService && each.lang.startsWith(language));
    // Behind a queue it would be said too late.
    if (!voice || this.#speech.pending) return this.#chime();
    const utterance = Object.assign(new SpeechSynthesisUtterance(text), { voice, lang: voice.lang });
    utterance.onerror = ({ error }) => ["canceled", "interrupted"].includes(error) || this.#chime();
    return this.#speech.speak(utterance);
  }

  #chime() {
    this.#speaker ??= new Speaker();
    this.#speaker.play(CHIME);
  }
}
