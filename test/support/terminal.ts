import {spawn} from '@lydell/node-pty';
import xterm from '@xterm/headless';
import {program} from './cli.ts';

const sequences = {
  enter: '\r',
  esc: '\u001B',
  tab: '\t',
  backspace: '\u007F',
  up: '\u001B[A',
  down: '\u001B[B',
  right: '\u001B[C',
  left: '\u001B[D',
  pageup: '\u001B[5~',
  pagedown: '\u001B[6~',
};

/** Only a failing test waits this long. */
const timeoutMs = Number(process.env.LOGDRILL_TEST_PATIENCE ?? 60_000);

/** The bytes that a terminal sends for keys written as in `jj<enter><ctrl+u>`. */
export function bytesOf(keys) {
  return keys.replaceAll(/<(ctrl\+)?([a-z]+)>/g, (written, control, name) =>
    control ? String.fromCharCode(name.charCodeAt(0) - 96) : (sequences[name] ?? written),
  );
}

const holds = (text, expected) => (expected instanceof RegExp ? expected.test(text) : text.includes(expected));

/** A program's screen, kept by an emulator. A subclass has `send`, which gives the program bytes. */
export class TestScreen {
  /** Everything that the program has sent. */
  output = '';
  /** What it has copied by OSC 52, in order. */
  copied = [];
  /** Its exit code and signal, once it has ended. */
  ending;
  #listeners = new Set();

  constructor({columns = 100, rows = 30}) {
    this.emulator = new xterm.Terminal({cols: columns, rows, allowProposedApi: true});
    this.emulator.parser.registerOscHandler(52, data => {
      this.copied.push(Buffer.from(data.split(';')[1], 'base64').toString());
      return true;
    });
  }

  /** Takes what the program sends, and then that it has ended. */
  receive(data, ending = undefined) {
    this.emulator.write(data, () => {
      this.output += data;
      this.ending ??= ending;
      this.#listeners.forEach(listener => listener());
    });
  }

  get lines() {
    const {active} = this.emulator.buffer;
    return Array.from({length: this.emulator.rows}, (_, row) =>
      active
        .getLine(active.baseY + row)
        .translateToString()
        .trimEnd(),
    );
  }

  get text() {
    return this.lines.join('\n');
  }

  /** The text that is drawn in inverse, as cursors are. */
  get highlighted() {
    const {active} = this.emulator.buffer;
    const cellsOf = line => Array.from({length: line.length}, (_, column) => line.getCell(column));
    const cells = this.lines.flatMap((_, row) => cellsOf(active.getLine(active.baseY + row)));
    return cells
      .flatMap(cell => (cell.isInverse() ? cell.getChars() : []))
      .join('')
      .trim();
  }

  /** Sends keys in one write, and waits until the screen shows each of the texts or patterns. */
  async press(keys, ...expected) {
    // Until a program has taken the keyboard, the terminal would echo the keys and act on some itself.
    await this.until(() => this.text.trim() !== '', 'the first output');
    this.send(bytesOf(keys));
    await this.sees(...expected);
  }

  sees(...expected) {
    return this.until(() => expected.every(each => holds(this.text, each)), expected.join(' and '));
  }

  /** Waits for a condition, which is never tried on half a frame. */
  until(condition, what = String(condition)) {
    return new Promise((resolve, reject) => {
      const finish = settle => {
        clearTimeout(timer);
        this.#listeners.delete(check);
        settle();
      };
      const fail = () => finish(() => reject(new Error(`Waited in vain for ${what}. The screen:\n${this.text}`)));
      const check = () => {
        if (!this.emulator.modes.synchronizedOutputMode && condition()) finish(resolve);
        else if (this.ending) fail();
      };
      const timer = setTimeout(fail, timeoutMs);
      this.#listeners.add(check);
      check();
    });
  }

  async ended() {
    await this.until(() => this.ending, 'the program to end');
    return this.ending;
  }
}

/** A program running in a real pseudo-terminal. */
export class TestTerminal extends TestScreen {
  constructor(command, args, {folder, env, ...size}) {
    super(size);
    this.pty = spawn(command, args, {
      name: 'xterm-256color',
      cols: this.emulator.cols,
      rows: this.emulator.rows,
      cwd: folder,
      env: Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined)),
    });
    this.pty.onData(data => this.receive(data));
    this.pty.onExit(ending => this.receive('', ending));
  }

  send(bytes) {
    this.pty.write(bytes);
  }

  resize(columns, rows) {
    this.emulator.resize(columns, rows);
    this.pty.resize(columns, rows);
  }

  async close() {
    if (!this.ending) this.pty.kill('SIGHUP');
    await this.ended();
  }
}

/** Opens the built explorer in a workspace. It is closed when the test `t` ends. */
export function explorer(t, space, args, {env, ...size} = {}) {
  const terminal = new TestTerminal(process.execPath, [program, ...args], {
    ...space,
    ...size,
    env: {...space.env, TMUX: undefined, ...env},
  });
  t.after(() => terminal.close());
  return terminal;
}

/** Opens a shell with job control, in which `logdrill` is the built program and the prompt is `ready$`. */
export async function shell(t, space, size = {}) {
  const env = {...space.env, PS1: 'ready$ ', HISTFILE: '/dev/null', NODE: process.execPath, PROGRAM: program};
  const terminal = new TestTerminal('bash', ['--norc', '--noprofile', '-i'], {...space, ...size, env});
  t.after(() => terminal.close());
  await terminal.press(`alias logdrill='"$NODE" "$PROGRAM"'; echo "set"up<enter>`, /setup\nready\$/);
  return terminal;
}
