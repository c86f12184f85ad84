// Runs the built explorer on a demo log, puts a screen in the README as text, and draws docs/explorer.svg.
// Usage: npm run build && node --import tsx scripts/screenshot.ts
import {readFileSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {writeDemo} from '../src/demos/index.ts';
import {program, root, workspace} from '../test/support/cli.ts';
import {TestTerminal} from '../test/support/terminal.ts';
import {terminalSvg, themes} from './terminal-svg.ts';

type Shot = {args: string[]; columns: number; rows: number; ready: string; keys: string; expected: string};

const space = workspace();
await writeDemo('app', space.folder);

async function capture({args, ready, keys, expected, ...size}: Shot): Promise<{text: string; svg: string}> {
  const env = {...space.env, NO_COLOR: undefined};
  const terminal = new TestTerminal(process.execPath, [program, ...args], {...space, ...size, env});
  await terminal.sees(ready);
  await terminal.press(keys, expected);
  const screen = {text: terminal.text, svg: terminalSvg(terminal.emulator, themes.dark)};
  await terminal.close();
  return screen;
}

// The findings arrive after the first frame, and the cursor then goes to them.
const findings = {ready: 'goes to them', keys: '<up>', expected: 'enter: Errors'};

const overview = await capture({
  args: ['app.log', '--date', 'latest', '--compare', 'usual'],
  columns: 120,
  rows: 31,
  ...findings,
});
writeFileSync(join(root, 'docs/explorer.svg'), overview.svg);

const firstScreen = await capture({args: ['app.log'], columns: 100, rows: 24, ...findings});
const readme = join(root, 'README.md');
const betweenMarks = /(?<=<!-- screen -->\n)[^]*(?=<!-- \/screen -->)/;
const block = `\n\`\`\`text\n${firstScreen.text}\n\`\`\`\n\n`;
writeFileSync(
  readme,
  readFileSync(readme, 'utf8').replace(betweenMarks, () => block),
);
