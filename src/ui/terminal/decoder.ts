// Decodes terminal input into keys. One read may hold several keys or half of one, so unread bytes are buffered. The
// Esc key sends the byte that also starts every sequence, and only a pause tells them apart: an incomplete sequence
// waits for more input, and is decoded as it stands after a timeout. A bracketed paste becomes one key.

/** A key press. `name` is the character itself, or a word such as `up`, `enter`, `ctrl+u` or `paste`. */
export type Key = {
  name: string;
  /** What the key types, if anything. */
  text?: string;
};

const escape = '\u001B';
const pasteStart = `${escape}[200~`;
const pasteEnd = `${escape}[201~`;

/** How long a lone ESC may wait for the rest of a sequence before it is the Esc key. Vim waits as long. */
const escapeWait = 100;
/** Nobody types the first half of a sequence, so on a bad connection the second half is worth waiting for. */
const sequenceWait = 2000;

/** The Linux console's function keys, then CSI sequences, then SS3 sequences. */
const wholeSequence = /^\u001B(?:\[\[[A-E]|\[([0-?]*)[ -/]*([@-Z\\-~])|O([@-~]))/;
const begunSequence = /^\u001B(?:\[\[|\[[0-?]*[ -/]*|O)?$/;

const byLetter: Record<string, string> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  F: 'end',
  H: 'home',
  M: 'enter',
  Z: 'shift+tab',
};
const byNumber: Record<string, string> = {
  1: 'home',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
};
const byCharacter: Record<string, string> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\u007F': 'backspace',
  [escape]: 'escape',
};

function sequenceKey([, parameters = '', final, letter]: RegExpExecArray): Key | undefined {
  const name = final === '~' ? byNumber[Number.parseInt(parameters)] : byLetter[final ?? letter ?? ''];
  return name === undefined ? undefined : {name};
}

function characterKey(character: string): Key {
  const name = byCharacter[character];
  if (name !== undefined) return {name};
  const code = character.charCodeAt(0);
  if (code < 32) return {name: `ctrl+${String.fromCharCode(code + 96)}`};
  return {name: character === ' ' ? 'space' : character, text: character};
}

export class KeyDecoder {
  #unread = '';
  #timer: NodeJS.Timeout | undefined;
  readonly #onKey: (key: Key) => void;

  constructor(onKey: (key: Key) => void) {
    this.#onKey = onKey;
  }

  write(chunk: string): void {
    this.stop();
    this.#unread += chunk;
    this.#decode({waitForMore: true});
    if (this.#unread === '') return;
    const timer = setTimeout(
      // After a busy spell, timers fire before input is read. The rest of the sequence may be there already.
      () => setImmediate(() => this.#timer === timer && this.#decode({waitForMore: false})),
      this.#unread === escape ? escapeWait : sequenceWait,
    );
    this.#timer = timer;
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #decode({waitForMore}: {waitForMore: boolean}): void {
    while (this.#unread !== '') {
      const unread = this.#unread;
      if (unread.startsWith(pasteStart)) {
        const end = unread.indexOf(pasteEnd);
        if (end < 0 && waitForMore) return;
        const text = unread.slice(pasteStart.length, end < 0 ? undefined : end);
        this.#take(pasteStart.length + text.length + pasteEnd.length, {name: 'paste', text});
        continue;
      }
      if (waitForMore && begunSequence.test(unread)) return;
      const sequence = wholeSequence.exec(unread);
      const [character = ''] = unread;
      if (sequence) this.#take(sequence[0].length, sequenceKey(sequence));
      else this.#take(unread.startsWith('\r\n') ? 2 : character.length, characterKey(character));
    }
  }

  #take(length: number, key: Key | undefined): void {
    this.#unread = this.#unread.slice(length);
    if (key) this.#onKey(key);
  }
}
