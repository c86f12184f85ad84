// Runs the explorer and its engine in the test's own process, on an emulated screen. It is the same code from the keys'
// bytes to the screen's, without the two processes that the built program starts.
import {readFileSync} from 'node:fs';
import {register} from 'node:module';
import {Flags, parseArguments} from '../../src/cli/arguments.ts';
import {exploreCommand, flagsOf} from '../../src/cli/commands/index.ts';
import {refreshMs} from '../../src/cli/follow.ts';
import {jobFrom} from '../../src/cli/invocation.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {step} from '../../src/query/view.ts';
import {SqliteEngine} from '../../src/store/engine.ts';
import {explore} from '../../src/ui/explore.ts';
import {KeyDecoder} from '../../src/ui/terminal/decoder.ts';
import {Painter} from '../../src/ui/terminal/painter.ts';
import {TestScreen} from '../support/terminal.ts';

process.env.NODE_ENV = 'production';

// ink-table is CommonJS and requires Ink, which can only be imported. The build patches it in the same way.
const inkTable = `import * as ink from '${import.meta.resolve('ink')}';
  import {createRequire} from 'node:module';
  const [exports, require] = [{}, createRequire('${import.meta.resolve('ink-table')}')];
  ${readFileSync(new URL(import.meta.resolve('ink-table')), 'utf8').replace('require("ink")', 'ink')}
  export default exports.default;`;
const asUrl = source => `data:text/javascript,${encodeURIComponent(source)}`;
register(
  asUrl(`export const resolve = (name, context, next) =>
    name === 'ink-table' ? {url: ${JSON.stringify(asUrl(inkTable))}, shortCircuit: true} : next(name, context);`),
);

class InProcessScreen extends TestScreen {
  #painter = new Painter();
  #events;
  #decoder = new KeyDecoder(key => this.#events.onKey(key));

  /** What the explorer takes for its terminal. */
  terminal = {
    size: {columns: this.emulator.cols, rows: this.emulator.rows},
    open: events => (this.#events = events),
    close: () => this.#decoder.stop(),
    draw: frame => this.receive(this.#painter.paint(frame)),
    copy: text => this.copied.push(text),
  };

  send(bytes) {
    this.#decoder.write(bytes);
  }

  async close() {
    this.#events?.onKey({name: 'ctrl+c'});
    await this.ended();
  }
}

async function run(args, terminal, {color = false, engine = each => each}) {
  const {positionals, givenFlags} = parseArguments(args, flagsOf(exploreCommand));
  const flags = new Flags(givenFlags);
  const first = flags.has('analysis') ? step(flags.text('analysis')) : undefined;
  const {view} = args.length > 0 ? await jobFrom({positionals, givenFlags, flags}, first) : {};
  const settings = {style: {ascii: false, color}, profiles: builtInProfiles, refresh: refreshMs(flags)};
  await explore(
    {view, follow: flags.has('follow'), choosesFirstScreen: !first, ...settings},
    {terminal, openEngine: request => engine(new SqliteEngine(request))},
  );
}

/** Opens the explorer in a workspace, which becomes the process's own. It is closed when the test `t` ends. */
export function explorer(t, {folder, env: {TZ, LOGDRILL_CACHE, LOGDRILL_CONFIG}}, args, options = {}) {
  process.chdir(folder);
  Object.assign(process.env, {TZ, LOGDRILL_CACHE, LOGDRILL_CONFIG});
  const screen = new InProcessScreen(options);
  run(args, screen.terminal, options).then(
    () => screen.receive('', {exitCode: 0}),
    error => screen.receive(`\u001B[H${error.stack}`, {exitCode: 1}),
  );
  t.after(() => screen.close());
  return screen;
}
