import {closeSync, existsSync, mkdirSync, openSync, writeSync} from 'node:fs';
import {join} from 'node:path';
import {linesOf} from './data.ts';
import {dataFolder} from './scratch.ts';

const days = 30;
const start = Date.UTC(2024, 4, 1);
const dayMs = 86_400_000;

/** The day that the benchmarks ask for, and a word that about one line in 20,000 has. */
export const someDay = '2024-05-17';
export const rareWord = 'deadlock';

const loggers = ['web.RequestHandler', 'db.ConnectionPool', 'orders.CheckoutService', 'cache.Warmer', 'mail.Sender'];

function lineOf(at: number, rows: number, random: () => number): string {
  const whole = (max: number) => Math.floor(random() * max);
  // A few lines come late: some by seconds, and some by days.
  const delay = random() < 0.0002 ? whole(20 * dayMs) : random() < 0.01 ? whole(5000) : 0;
  const time = new Date(Math.max(start, start + (at * days * dayMs) / rows - delay)).toISOString();
  const chance = random();
  const level = chance < 0.01 ? 'ERROR' : chance < 0.06 ? 'WARN ' : chance < 0.2 ? 'DEBUG' : 'INFO ';
  const id = whole(2 ** 32)
    .toString(16)
    .padStart(8, '0');
  const messages = [
    () => `Handled request ${id} for user ${whole(90_000)} in ${whole(900)} ms`,
    () => `Borrowed connection ${whole(64)} after waiting ${whole(40)} ms`,
    () => `Order ${whole(10_000_000)} priced at ${whole(500)}.${whole(90) + 10} for basket ${id}`,
    () => `Refreshed ${whole(5000)} entries of region catalogue-${whole(12)}`,
    () => `Queued message ${id} to customer ${whole(90_000)}`,
  ];
  const kind = whole(loggers.length);
  const message = random() < 0.00005 ? `Rolled back transaction ${id} after a ${rareWord}` : messages[kind]!();
  const head = `${time.slice(0, 10)} ${time.slice(11, 19)},${time.slice(20, 23)} [worker-${whole(16)}] ${level}`;
  return `${head} com.example.${loggers[kind]} - ${message}\n`;
}

/** A month of a Java service's log, the same on every machine. */
export function textLog(rows: number): string {
  const path = join(dataFolder, `service-${rows}.log`);
  if (existsSync(path)) return path;
  let seed = 18;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  mkdirSync(dataFolder, {recursive: true});
  const file = openSync(path, 'w');
  for (let done = 0; done < rows; done += 10_000) {
    const length = Math.min(10_000, rows - done);
    writeSync(file, Array.from({length}, (_, at) => lineOf(done + at, rows, random)).join(''));
  }
  closeSync(file);
  return path;
}

/** The counts of the levels from most to least, of one day and of all, and the lines that have the rare word. */
export async function textLogAnswers(path: string) {
  const [ofDay, ofAll] = [new Map<string, number>(), new Map<string, number>()];
  let withWord = 0;
  for await (const line of linesOf(path)) {
    const level = line.split(' ')[3] ?? '';
    for (const counts of line.startsWith(someDay) ? [ofDay, ofAll] : [ofAll])
      counts.set(level, (counts.get(level) ?? 0) + 1);
    if (line.includes(rareWord)) withWord++;
  }
  const sorted = (counts: Map<string, number>) => [...counts.values()].sort((a, b) => b - a);
  return {ofDay: sorted(ofDay), ofAll: sorted(ofAll), withWord};
}
