import {spawnSync} from 'node:child_process';
import {appendFileSync, renameSync, rmSync} from 'node:fs';
import {basename} from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {openEngine} from '../../src/engines/open.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {list, name, sql} from '../../src/query/sql.ts';
import {workspace} from './cli.ts';

export async function collect(batches) {
  const all = [];
  for await (const batch of batches) all.push(...batch);
  return all;
}

/** The values of some fields, or of columns such as `_line`, in source order. */
export function rowsOf(engine, table, ...fields) {
  const columns = fields.map(field => name(table.fields.find(known => known.name === field)?.column ?? field));
  return engine.query(sql`SELECT ${list(columns)} FROM ${table.from} ORDER BY _order`);
}

/** A workspace whose files are opened by an engine in this process, which from now on uses its cache. */
export function site(files = {}) {
  const space = workspace(files);
  process.env.LOGDRILL_CACHE = space.env.LOGDRILL_CACHE;
  process.chdir(space.folder);
  const request = (paths, {profile, ...flags} = {}) => ({
    source: {paths: [paths].flat(), ...flags},
    profiles: builtInProfiles,
    chosen: typeof profile === 'string' ? builtInProfiles.find(({name}) => name === profile) : profile,
  });

  /** One run: opens an engine, loads, looks, and closes it. */
  async function visit(paths, {load, ...flags} = {}, look = async (dataset, _engine) => dataset) {
    const engine = await openEngine(request(paths, flags));
    try {
      return await look(await engine.load(load), engine);
    } finally {
      await engine.close();
    }
  }

  return {
    ...space,
    request,
    visit,
    rows: (paths, fields, flags) => visit(paths, flags, ({tables}, engine) => rowsOf(engine, tables.log, ...fields)),
    column: (paths, field, flags) =>
      visit(paths, flags, async ({tables}, engine) =>
        tables.log.rows === 0 ? [] : (await rowsOf(engine, tables.log, field)).flat(),
      ),
    append: (file, content) => appendFileSync(space.path(file), content),
    rename: (from, to) => renameSync(space.path(from), space.path(to)),
    remove: file => rmSync(space.path(file), {recursive: true}),
  };
}

export const fileNames = dataset => dataset.files.map(({path}) => basename(path));

export const micros = text => Date.parse(text) * 1000;

/** JSON lines numbered from `first` on, a minute apart. */
export function numbered(first, count) {
  const line = n => `{"time":"${new Date(Date.UTC(2024, 4, 1, 0, n)).toISOString()}","n":${n}}\n`;
  return range(first, count).map(line).join('');
}

export const range = (first, count) => Array.from({length: count}, (_, at) => first + at);

export async function until(condition) {
  const deadline = Date.now() + 60_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`it never came true that ${condition}`);
    await setTimeout(10);
  }
}

function processes() {
  const {stdout} = spawnSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], {encoding: 'utf8'});
  const rows = stdout.split('\n').map(line => line.trim().split(/\s+/));
  return rows
    .filter(([, , state]) => state !== undefined && !state.startsWith('Z'))
    .map(([id, parent, , ...words]) => ({id: Number(id), parent: Number(parent), command: words.join(' ')}));
}

export const isRunning = pid => processes().some(({id}) => id === pid);

/** The engine processes that a process has started. */
export function childrenOf(pid) {
  return processes()
    .filter(({parent, command}) => parent === pid && /child\.[jt]s \d+$/.test(command))
    .map(({id}) => id);
}
