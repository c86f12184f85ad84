import {createWriteStream} from 'node:fs';
import {mkdir, rename, rm} from 'node:fs/promises';
import {dirname, join} from 'node:path';
import {pipeline} from 'node:stream/promises';
import {accessLog} from './access.ts';
import {appLog} from './app.ts';
import {chatLog} from './chat.ts';
import {flightsLog} from './flights.ts';
import {gameLog} from './game.ts';
import {clicksLog, customerFile, playsLog} from './music.ts';
import {shopLog} from './shop.ts';
import type {Size} from './traffic.ts';

type Generate = (size: Size) => Iterable<string>;

export type Demo = {
  name: string;
  title: string;
  /** Hints at what there is to find. */
  description: string;
  /** The file or folder to open. */
  file: string;
  rows: number;
  /** The zone to show it in, where its incident is on its last day in that zone only. */
  tz?: string;
  /** The text of the file, or of each file in the folder. */
  content: Generate | Record<string, Generate>;
};

export const demos: Demo[] = [
  {
    name: 'shop',
    title: 'Online store',
    description: 'A sale day, and one brand that leaks from the funnel',
    file: 'shop.csv',
    rows: 30_000,
    content: shopLog,
  },
  {
    name: 'access',
    title: 'Web server',
    description: 'A burst of errors on the last afternoon, and a crawler',
    file: 'access.log',
    rows: 30_000,
    tz: 'UTC',
    content: accessLog,
  },
  {
    name: 'app',
    title: 'Application log',
    description: 'Five services, and a release that had to be rolled back',
    file: 'app.log',
    rows: 20_000,
    tz: 'UTC',
    content: appLog,
  },
  {
    name: 'flights',
    title: 'Flights',
    description: 'Five years of routes and delays, with one snowy month',
    file: 'flights.csv',
    rows: 20_000,
    content: flightsLog,
  },
  {
    name: 'chat',
    title: 'Support chat',
    description: 'A travel help desk on the day an airport closed',
    file: 'chat.jsonl',
    rows: 8000,
    content: chatLog,
  },
  {
    name: 'game',
    title: 'Learning game',
    description: 'Answers from tablets, and a level that is too hard',
    file: 'game.jsonl',
    rows: 12_000,
    content: gameLog,
  },
  {
    name: 'music',
    title: 'Music streaming',
    description: 'Plays and ad clicks: who should see the offer?',
    file: 'music',
    rows: 30_000,
    content: {'plays.csv': playsLog, 'clicks.csv': clicksLog, 'customers.csv': customerFile},
  },
];

/** Another process may be reading the same demo, so it appears whole. */
async function writeFile(path: string, chunks: Iterable<string>): Promise<void> {
  const draft = join(dirname(path), `.${crypto.randomUUID()}.tmp`);
  await mkdir(dirname(path), {recursive: true});
  try {
    await pipeline(chunks, createWriteStream(draft));
    await rename(draft, path);
  } finally {
    await rm(draft, {force: true});
  }
}

/** Writes a demo into a folder, over any earlier copy, and gives the path to open. Equal sizes give equal bytes. */
export async function writeDemo(name: string, folder: string, {seed = 1, rows}: Partial<Size> = {}): Promise<string> {
  const demo = demos.find(candidate => candidate.name === name);
  if (demo === undefined) throw new RangeError(`there is no demo called ${name}`);
  const path = join(folder, demo.file);
  const files = typeof demo.content === 'function' ? {'': demo.content} : demo.content;
  for (const [file, generate] of Object.entries(files)) {
    await writeFile(join(path, file), generate({seed, rows: rows ?? demo.rows}));
  }
  return path;
}
