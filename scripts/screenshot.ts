// Runs the built explorer on the demo logs, puts a screen in the README as text, and draws docs/explorer.svg.
// Usage: npm run build && node --import tsx scripts/screenshot.ts
import {readFileSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {writeDemo} from '../src/demos/index.ts';
import {program, root, workspace} from '../test/support/cli.ts';
import {TestTerminal} from '../test/support/terminal.ts';
import {terminalSvg, themes} from './terminal-svg.ts';

type Shot = {args: string[]; columns: number; rows: number; ready: string; keys: string; expected: string};

const space = workspace();
await Promise.all(['shop', 'app'].map(name => writeDemo(name, space.folder)));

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

const funnel = await capture({
  args: ['shop.csv', '--date', 'busiest', '--analysis', 'funnel'],
  ready: '1 of 3',
  columns: 88,
  rows: 16,
  keys: '<down>',
  expected: '2 of 3',
});
const readme = join(root, 'README.md');
const betweenMarks = /(?<=<!-- screen -->\n)[^]*(?=<!-- \/screen -->)/;
const block = `\n\`\`\`text\n${funnel.text}\n\`\`\`\n\n`;
writeFileSync(
  readme,
  readFileSync(readme, 'utf8').replace(betweenMarks, () => block),
);
