import {crc32} from 'node:zlib';
import {codeOf, NotALogError, ReadError} from '../../loaders/errors.ts';
import {openInput} from '../../loaders/input.ts';
import type {Input} from '../../loaders/input.ts';
import {contentOf} from '../../loaders/kinds/content.ts';
import {ownKindOf} from '../../loaders/kinds/log-format.ts';
import {isOfKind} from '../../loaders/kinds/detect-layout.ts';
import type {Layout, OwnKind} from '../../profiles/profile.ts';
import {recognise} from '../../profiles/recognise.ts';
import {spelledAs} from '../../profiles/spellings.ts';
import type {Identity} from '../plan/choose.ts';
import {readFlags} from '../request.ts';
import type {EngineRequest, ReadFlags} from '../request.ts';

/** Where a file's bytes are on this machine, and what messages call it. */
export type LocalFile = {local: string; name: string};

/** The part of a layout that decides what is read from a file. */
export type ReadLayout = Pick<Layout, 'pattern' | 'kind' | 'missing' | 'text' | 'time'> & {columns?: string[]};

const maxHashedRecords = 50;

/** Whether the system refused a read, so that the same bytes may well be read next time. */
export function isTransientError(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return /^E[A-Z]+$/.test(codeOf(error) ?? '') || isTransientError(error.cause);
}

export function identityOf(
  {preview, sample, plan}: Pick<Input, 'preview' | 'sample'> & Partial<Pick<Input, 'plan'>>,
  {profiles, chosen}: EngineRequest,
) {
  const isOwn = (kind: OwnKind) => isOfKind(preview.lines ?? [], ownKindOf({kind})!);
  const {profile, layout, columns, bystander} = recognise(
    {...preview, content: contentOf(plan ?? {}, sample), isOfKind: isOwn},
    chosen ? [chosen, ...profiles] : profiles,
  );
  const opening = crc32(String(sample.records.slice(0, maxHashedRecords)));
  const {format} = preview;
  return {is: 'log', format, profile: profile.name, layout: layout.id, columns, bystander, opening} satisfies Identity;
}

/** Looks at the start of a file. `fields` are the names seen there. */
export async function identifyFile(
  {local, name}: LocalFile,
  request: EngineRequest,
): Promise<{identity: Identity; fields: readonly string[]}> {
  try {
    const input = await openInput(local, readFlags(request.source), name);
    if (input.preview.format === 'empty') return {identity: {is: 'empty'}, fields: []};
    const identity = identityOf(input, request);
    return {identity, fields: identity.columns ?? input.preview.fields};
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    return {identity: refusal(error, name), fields: []};
  }
}

function refusal(error: Error, name: string): Identity {
  const reason = reasonWithoutName(name, error);
  if (error instanceof NotALogError) return {is: 'no log', reason};
  return {is: isTransientError(error) ? 'unreadable' : 'damaged', reason};
}

/** A loader's message without the file's name, which may be another by the time the reason is shown. */
export function reasonWithoutName(name: string, {message}: Error): string {
  return message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message;
}

/** Opens a file as its layout says it is to be read. */
export async function openWithLayout({local, name}: LocalFile, layout: ReadLayout, flags: ReadFlags): Promise<Input> {
  const {columns, pattern, kind, missing, text} = layout;
  const options = {...flags, columns, pattern, kind, missing};
  const input = await openInput(local, {...options, text}, name);
  const spelled = spelledAs(text ?? [], input.sample.fields);
  return spelled.every(field => text?.includes(field)) ? input : input.reopen({...options, text: spelled});
}
