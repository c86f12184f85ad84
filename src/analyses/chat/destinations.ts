import {isUtf8} from 'node:buffer';
import {readFile} from 'node:fs/promises';
import {DataError, reasonOf} from '../../query/errors.ts';
import {textOf} from '../../query/fields.ts';
import {list, not, sql} from '../../query/sql.ts';
import {compareValues} from '../../query/value.ts';
import {commaList, counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {roleOf} from '../log/log.ts';
import {placeFinder} from './places.ts';
import {isDomestic} from './travel-scope.ts';

type Destination = {place: string; rows: number; channels: string[]};

/** Korean editors on Windows save as UTF-16 or CP949 as readily as UTF-8. */
function decoded(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'euc-kr').decode(bytes);
}

/** The words in the file that an option names, one on each line or with commas between. */
async function wordsIn({options}: Context, option: string): Promise<string[]> {
  const path = options.text(option);
  if (path === undefined) return [];
  try {
    return commaList(decoded(await readFile(path)).replaceAll(/[\r\n]/g, ','));
  } catch (error) {
    throw new DataError(`--${option} ${path} cannot be read: ${reasonOf(error)}.`);
  }
}

export const destinations: Analysis = {
  id: 'destinations',
  title: 'Destinations',
  description: 'the places that overseas channels are named after',
  profile: 'chat',
  options: [
    {name: 'places', placeholder: 'FILE', help: 'more places to look for, one on each line', takes: {type: 'file'}},
    {
      name: 'stop-words',
      placeholder: 'FILE',
      help: 'more words that are no place, one on each line',
      takes: {type: 'file'},
    },
  ],
  needs: ['channel'],
  async run(context) {
    const {db, log, scope} = context;
    const channel = roleOf(log, 'channel');
    const placesIn = placeFinder({
      places: await wordsIn(context, 'places'),
      stopWords: await wordsIn(context, 'stop-words'),
    });
    const channels = await db.query(sql`
      SELECT _channel, COUNT(*)
      FROM (SELECT ${textOf(channel)} AS _channel FROM ${scope.from} WHERE ${not(isDomestic(channel))})
      GROUP BY _channel`);

    const byPlace = new Map<string, Destination>();
    let placeless = 0;
    for (const [name, count] of channels) {
      const places = placesIn(String(name ?? ''));
      if (places.length === 0) placeless += Number(count);
      for (const place of places) {
        const destination = byPlace.get(place) ?? {place, rows: 0, channels: []};
        destination.rows += Number(count);
        destination.channels.push(String(name));
        byPlace.set(place, destination);
      }
    }
    const ranked = [...byPlace.values()].sort((a, b) => b.rows - a.rows || compareValues(a.place, b.place));
    return {
      columns: [keyColumn('place'), ...columns({rows: 'count'})],
      rows: ranked.map(({place, rows}) => [place, rows]),
      chart: {type: 'bars', value: 'rows'},
      notes: leftOutNote(placeless, 'place in the name of their overseas channel'),
      select: at =>
        ranked[at] && {
          label: `${counted(ranked[at].rows, 'row')} about ${ranked[at].place}`,
          where: sql`${textOf(channel)} IN (${list(ranked[at].channels)})`,
        },
    };
  },
};
