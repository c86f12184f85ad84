import {existsSync, fstatSync, realpathSync} from 'node:fs';
import type {Dataset} from '../query/dataset.ts';
import {UsageError} from '../query/errors.ts';
import type {Report, Result} from '../query/result.ts';
import {formatNames, formatOfExtension, includesNotes, renderReport, renderResult} from '../render/formats.ts';
import type {FormatName, RenderOptions} from '../render/formats.ts';
import {notesOf, reportNotes} from '../render/outline.ts';
import type {Flags} from './arguments.ts';
import {print, styleFor, printMessage} from './terminal.ts';

const maxTableRows = 100;
const formatsForPeople: FormatName[] = ['table', 'markdown', 'html'];

/** Where results go and how they look. */
export class Output {
  readonly format: FormatName;
  readonly isTerminal: boolean;
  private readonly file: string | undefined;
  private readonly options: RenderOptions;
  private readonly isQuiet: boolean;
  private readonly printsNotes: boolean;
  private readonly printedNotes = new Set<string>();

  /** A table is cut short unless a limit was asked for. */
  constructor(flags: Flags, {truncatesTable = false} = {}) {
    const file = flags.text('output');
    this.file = file === '-' ? undefined : file;
    this.format = formatNames.find(name => name === flags.text('format')) ?? formatOfExtension(file ?? '') ?? 'table';
    this.isTerminal = this.file === undefined && process.stdout.isTTY === true;
    this.isQuiet = flags.has('quiet');
    this.printsNotes = !includesNotes(this.format) && !this.isQuiet;
    this.options = {
      style: styleFor(this.isTerminal, flags.has('ascii')),
      width: (this.isTerminal ? process.stdout.columns : Number(process.env.COLUMNS)) || undefined,
      rawText: flags.has('raw-text'),
      compact: flags.has('follow'),
      listedRows: truncatesTable ? maxTableRows : undefined,
    };
  }

  get forScripts(): boolean {
    return !formatsForPeople.includes(this.format);
  }

  /** Whether results go where the reader of stderr does not see them: to `--output`, a file or `/dev/null`. */
  get isOutOfSight(): boolean {
    if (this.file !== undefined) return true;
    const [out, err] = [fstatSync(1), fstatSync(2)];
    return (
      !this.isTerminal && (out.isFile() || out.isCharacterDevice()) && !(out.dev === err.dev && out.ino === err.ino)
    );
  }

  /** Writing over a log would lose it. */
  refuseToOverwrite({files}: Dataset): void {
    const real = this.file !== undefined && existsSync(this.file) ? realpathSync(this.file) : undefined;
    // The entries of a tar archive have paths below its own.
    if (real !== undefined && files.some(({path}) => path === real || path.startsWith(`${real}/`))) {
      throw new UsageError(`--output ${this.file} is one of the files being read. Choose another name or folder.`);
    }
  }

  async result(result: Result, heading: string[] = []): Promise<void> {
    await this.write(renderResult(result, this.format, {...this.options, heading}));
    if (this.printsNotes) this.warn(notesOf(result));
    // Few scripts read a document's notes, and a row of the file is missing from the figures.
    else if (!this.isQuiet) this.warn(notesOf(result).filter(note => note.includes('the total of the rows above')));
  }

  async report(report: Report): Promise<void> {
    await this.write(renderReport(report, this.format, this.options));
    if (this.printsNotes) this.warn(reportNotes(report));
  }

  /** A file that is missing from the figures must be seen, also where notes go into the document or nowhere. */
  warnOfDamage({files, notes}: Dataset): void {
    const damages = files.flatMap(({damage}) => damage ?? []);
    const damageNotes = notes.filter(note => damages.some(damage => note.includes(damage)));
    if (damages.length > 0) this.warn(damageNotes.length > 0 ? damageNotes : notes);
  }

  /** Each note is told once, however often a followed result is printed. */
  warn(notes: readonly string[]): void {
    if (this.printedNotes.size > 1000) this.printedNotes.clear();
    for (const note of notes) {
      if (!this.printedNotes.has(note)) printMessage(`Note: ${note}`);
      this.printedNotes.add(note);
    }
  }

  private async write(chunks: AsyncIterable<string>): Promise<void> {
    if (this.file === undefined) return print(chunks);
    return (await import('../render/write-file.ts')).writeWhole(this.file, chunks);
  }
}
