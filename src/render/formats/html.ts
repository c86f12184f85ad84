import type {Result} from '../../query/result.ts';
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
  shownSections,
  subtitleOf,
} from '../outline.ts';
import type {Renderer} from './format.ts';

/** A longer figure, such as a time, is set smaller and after the others. */
const longestHeadline = 14;

const subtitle = (phrases: string[]) => phrases.length > 0 && tags`<p class="subtitle">${phrases.join(' · ')}</p>`;
const noteList = (notes: string[]) => notes.map(note => tags`<p class="note">${note}</p>\n`);

function summary(result: Result): Markup | false {
  const figures = shownFigures(result).map(figure => {
    const compared = comparedText(figure);
    const value = tags`${figure.text}${compared && tags`<small>${compared}</small>`}`;
    const look = figure.text.length > longestHeadline && tags` class="long"`;
    return tags`<div${look}><dt>${figure.label}</dt><dd>${value}</dd></div>\n`;
  });
  return figures.length > 0 && tags`<dl>${figures}</dl>`;
}

/** A card for the result, then one for each of its panels. Rows that the chart or the summary show are folded away. */
async function* cards(result: Result, isTitled: boolean): AsyncIterable<Markup> {
  const title = isTitled && tags`<div><h2>${result.title}</h2>${subtitle(subtitleOf(result))}</div>`;
  const isFolded = chartStandsForRows(result) || listsFigures(result);
  yield tags`<section>${title}${summary(result)}${htmlChart(result)}\n`;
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
