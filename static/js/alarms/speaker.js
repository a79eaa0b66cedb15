// Plays tunes, and rests between them: an audio context that runs mixes silence all day.

const VOLUME = 0.25;
const FADE_S = 0.015;
const LINGER_MS = 1000; // For what is still on its way to the loudspeaker.

export class Speaker {
  #audio = new AudioContext();
  #playing = 0;
  #resting = false;
  #timer;

  /** `onChange` is called whenever `allowed` may have changed. */
  constructor(onChange = () => {}) {
    this.#audio.addEventListener("statechange", () => {
      this.#restSoon();
      onChange();
    });
    this.#restSoon();
  }

  /** A browser allows sound only once the user has touched the page. A failed waking shows here too. */
  get allowed() {
    return this.#resting || this.#audio.state === "running";
  }

  wake() {
    this.#resting = false;
    this.#audio.resume();
  }

  play({ hertz, seconds }) {
    const audio = this.#audio;
    const tone = new OscillatorNode(audio, { type: "triangle" });
    const volume = new GainNode(audio, { gain: 0 });
    // The context's clock stands still while it rests, so no note is lost to the waking.
    hertz.forEach((pitch, index) => {
      const start = audio.currentTime + index * seconds;
      tone.frequency.setValueAtTime(pitch, start);
      volume.gain.setTargetAtTime(VOLUME, start, FADE_S);
      volume.gain.setTargetAtTime(0, start + seconds * 0.6, FADE_S);
    });
    tone.connect(volume).connect(audio.destination);
    tone.addEventListener("ended", () => {
      volume.disconnect();
      this.#playing--;
      this.#restSoon();
    });
    tone.start();
    tone.stop(audio.currentTime + hertz.length * seconds);
    this.#playing++;
    this.wake();
  }

  #restSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (this.#playing || this.#audio.state !== "running") return;
      this.#resting = true;
      this.#audio.suspend();
    }, LINGER_MS);
  }
}
