import type {Result} from '../../query/result.ts';
import {findingMark, findingsRemark, listsFindings, shownFindings} from '../findings.ts';
import {shownFigures} from '../grid.ts';
import {htmlChart} from '../html/charts.ts';
import {tags, type Markup} from '../html/markup.ts';
import {stylesheet} from '../html/stylesheet.ts';
import {htmlTable} from '../html/table.ts';
import {
  chartStandsForRows,
  comparedText,
  forPeople,
  listsFigures,
  reportSubtitle,
  reportTitle,
  rowsLeftOut,
  shownSections,
  subtitleOf,
} from '../outline.ts';
import {plainStyle} from '../style.ts';
import type {Renderer} from './format.ts';

/** A longer figure, such as a time, is set smaller and after the others. */
const maxHeadlineLength = 14;
const maxRowsBeside = 12;
const maxKeyLengthBeside = 32;

const subtitle = (phrases: string[]) => phrases.length > 0 && tags`<p class="subtitle">${phrases.join(' · ')}</p>`;
const noteList = (notes: string[]) => notes.map(note => tags`<p class="note">${note}</p>\n`);

function summary(result: Result): Markup | false {
  const figures = shownFigures(result).map(figure => {
    const compared = comparedText(figure);
    const value = tags`${figure.text}${compared && tags`<small>${compared}</small>`}`;
    const look = figure.text.length > maxHeadlineLength && tags` class="long"`;
    return tags`<div${look}><dt>${figure.label}</dt><dd>${value}</dd></div>\n`;
  });
  return figures.length > 0 && tags`<dl>${figures}</dl>`;
}

function findingList(findings: Result): Markup {
  const items = shownFindings(findings).map(({kind, isSevere, start, text, command}) => {
    const mark = tags`<b${isSevere && tags` class="severe"`}>${findingMark(kind, plainStyle)}</b>`;
    return tags`<li>${mark}<span>${start}</span><p>${text}${command !== '' && tags`<code>${command}</code>`}</p></li>\n`;
  });
  const more = items.length > 0 && rowsLeftOut(findings, items.length);
  const remarks = [more, findingsRemark(findings)].map(text => !!text && tags`<p class="remark">${text}</p>\n`);
  return tags`${items.length > 0 && tags`<ul class="findings">${items}</ul>`}${remarks}`;
}

/** Short rankings stand side by side on a wide screen. */
function isNarrow({chart, columns, rows, comparison}: Result): boolean {
  const fits = rows.length <= maxRowsBeside && rows.every(([key]) => String(key).length <= maxKeyLengthBeside);
  return chart?.type === 'bars' && columns.length <= 3 && !comparison && fits;
}

/** A card for the result, then one for each of its panels. Rows that the chart or the summary show are folded away. */
async function* cards(result: Result, isTitled: boolean): AsyncIterable<Markup> {
  const title = isTitled && tags`<div><h2>${result.title}</h2>${subtitle(subtitleOf(result))}</div>`;
  if (listsFindings(result)) return yield tags`<section>${title}${findingList(result)}</section>\n`;
  if (result.findings) yield* cards(result.findings, true);
  const isFolded = chartStandsForRows(result) || listsFigures(result);
  yield tags`<section${isTitled && isNarrow(result) && tags` class="half"`}>${title}${summary(result)}${htmlChart(result)}\n`;
  if (isFolded) yield tags`<details><summary>Table</summary>`;
  yield* htmlTable(result);
  yield tags`${isFolded && tags`</details>`}${noteList(result.notes)}</section>\n`;
  for (const panel of result.panels ?? []) yield* cards(panel, true);
}

type Page = {title: string; date?: string | null; heading: string[]; notes: string[]; cards: AsyncIterable<Markup>[]};

async function* page({title, date, heading, notes, cards: parts}: Page): AsyncIterable<string> {
  yield tags`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}${date ? `, ${date}` : ''}</title>
<style>${{markup: stylesheet}}</style>
</head>
<body>
<header><h1>${title}</h1>${subtitle(heading)}${noteList(notes)}</header>
<main>
`.markup;
  for (const part of parts) for await (const {markup} of part) yield markup;
  yield '</main>\n<footer>Made with logdrill</footer>\n</body>\n</html>\n';
}

export const renderer: Renderer = {
  result: (result, {heading}) =>
    page({
      title: result.title,
      heading: subtitleOf(result, heading),
      notes: [],
      cards: [cards(forPeople(result), false)],
    }),
  report: report =>
    page({
      title: reportTitle(report),
      date: report.date,
      heading: reportSubtitle(report),
      notes: report.notes,
      cards: shownSections(report).map(section => cards(section, true)),
    }),
};
