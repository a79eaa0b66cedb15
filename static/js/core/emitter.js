export class Emitter {
  #target = new EventTarget();

  /** A listener that throws stops neither the others nor the sender. */
  on(type, listener) {
    this.#target.addEventListener(type, (event) => listener(event.detail));
  }

  emit(type, detail) {
    this.#target.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
