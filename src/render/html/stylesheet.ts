export const stylesheet = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --text: #1b2028; --faint: #626b78; --rule: #e3e6eb; --note: #fdf6e3;
  --series-0: #2468d6; --series-1: #d9640a; --series-2: #13906a; --series-3: #9650c8; --series-4: #8f8400;
  --heat: 36 104 214; --severe: #c92a2a;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101318; --card: #1a1f27; --text: #e6e9ee; --faint: #98a2b1; --rule: #2c333f; --note: #2a2719;
    --series-0: #62a0ff; --series-1: #ff9f52; --series-2: #3fcb9d; --series-3: #c490f0; --series-4: #d4c84a;
    --heat: 70 135 240; --severe: #ff7b7b;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0 auto; padding: 32px 20px; max-width: 1040px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums;
}
h1, h2, h3, p, li, dd { overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; letter-spacing: -0.01em; }
h2, h3 { margin: 0; font-size: 17px; }
header { margin: 0 2px 20px; }
main { display: flex; flex-wrap: wrap; gap: 16px; margin-bottom: 16px; }
section {
  flex: 1 1 100%; min-width: 0; padding: 20px;
  background: var(--card); border: 1px solid var(--rule); border-radius: 10px;
}
section.half { flex-basis: 440px; }
.half table { width: 100%; }
.half .drawn { width: 24%; }
section > :not(:first-child) { margin-top: 14px; }
.subtitle { margin: 4px 0 0; color: var(--faint); }
.remark, footer, summary { color: var(--faint); font-size: 13px; }
.remark { margin-bottom: 0; }
section .subtitle { margin: 0; font-size: 13px; }
footer { text-align: center; }
summary { cursor: pointer; }
details[open] summary { margin-bottom: 8px; }
.note { margin: 10px 0 0; padding: 7px 12px; background: var(--note); border-radius: 6px; font-size: 13px; }

dl, dd, figure { margin: 0; }
dl { display: flex; flex-wrap: wrap; gap: 12px 36px; }
dt, dd small { color: var(--faint); font-size: 13px; font-weight: 400; }
dd { font-size: 22px; font-weight: 600; line-height: 1.3; }
dl .long { order: 1; }
dl .long dd { padding-top: 5px; font-size: 16px; }
dd small { display: block; }

.scroll { overflow-x: auto; }
table { min-width: min(100%, 360px); border-collapse: collapse; font-size: 14px; }
th, td { padding: 6px 12px; border-bottom: 1px solid var(--rule); text-align: left; white-space: nowrap; }
th { color: var(--faint); font-size: 13px; font-weight: 500; vertical-align: bottom; white-space: normal; }
th:first-child, td:first-child { padding-left: 0; }
th:last-child, td:last-child { padding-right: 0; }
tbody tr:last-child td { border-bottom: 0; }
.right { text-align: right; }
td.long { min-width: 10em; white-space: normal; overflow-wrap: anywhere; }
.drawn { width: 340px; min-width: 56px; }
.bar { display: block; width: 100%; height: 12px; fill: var(--series-0); }
.sparkline { display: block; width: 96px; height: 18px; border-bottom: 1px solid var(--rule); fill: var(--series-0); }
.lost { opacity: 0.16; }

.findings { margin-bottom: 0; padding: 0; list-style: none; }
.findings li { display: flex; gap: 10px; margin-top: 10px; }
.findings b { flex: none; width: 1em; color: var(--series-1); text-align: center; }
.findings .severe { color: var(--severe); }
.findings span { flex: none; color: var(--faint); }
.findings p { min-width: 0; margin: 0; }
.findings code { display: block; color: var(--faint); font-size: 12px; user-select: all; }

.funnel { margin-bottom: 0; padding: 0; list-style: none; }
.funnel p { display: flex; justify-content: space-between; gap: 12px; margin: 12px 0 4px; }
.funnel p > :last-child { white-space: nowrap; }
.funnel b + span { display: inline-block; width: 4.4em; color: var(--faint); text-align: right; }
.funnel small { margin-right: 10px; color: var(--series-1); font-size: 13px; }
.funnel .bar { height: 22px; }
.funnel i { margin-left: 6px; color: var(--faint); font-size: 13px; font-style: normal; white-space: nowrap; }
.segments { display: grid; grid-template-columns: repeat(auto-fit, minmax(280px, 1fr)); gap: 20px 32px; }
.segments h3 { font-size: 15px; }
.segments .funnel { margin: 0; }

.triangle { min-width: 0; border-collapse: separate; border-spacing: 2px; font-size: 13px; }
.triangle th, .triangle td, .triangle tr > :last-child { padding: 5px 8px; border: 0; text-align: right; }
.triangle th { white-space: nowrap; }
.triangle td { border-radius: 3px; background: rgb(var(--heat) / calc(var(--strength, 0) * 0.6)); }

figure { padding: 10px 12px 0 46px; }
svg { overflow: visible; }
.chart { display: block; width: 100%; height: 200px; margin-bottom: 30px; }
.chart line { stroke: var(--rule); }
.chart text { fill: var(--faint); font-size: 12px; }
.chart polygon { fill: currentColor; opacity: 0.1; }
.chart polyline {
  fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round; stroke-linecap: round;
  vector-effect: non-scaling-stroke;
}
.chart .band { opacity: 0.22; }
.chart .unusual { fill: var(--series-1); opacity: 0.2; }
.legend .unusual { border-top: 12px solid var(--series-1); opacity: 0.3; }
.chart .dot { stroke-width: 7; }
.chart .earlier polyline:not(.dot) { stroke-width: 1.5; stroke-dasharray: 4 4; }
.tips rect { fill: var(--text); opacity: 0; }
.tips rect:hover { opacity: 0.08; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 0; padding: 0; list-style: none; font-size: 13px; }
.legend i { display: inline-block; width: 16px; margin-right: 6px; border-top: 3px solid; vertical-align: middle; }
.legend .earlier { border-top: 2px dashed; }
.earlier { color: var(--faint); }
${[0, 1, 2, 3, 4].map(index => `.series-${index} { color: var(--series-${index}); }`).join('\n')}

.narrow { display: none; }
/* So many columns scroll anyway, and squeezing them would only make the rows tall. */
@media (min-width: 721px) {
  table:has(th:nth-child(9)) td.long { min-width: 30em; }
}
@media (max-width: 720px) {
  body { padding: 20px 10px; }
  h1 { font-size: 22px; }
  section { padding: 14px; }
  dl { display: grid; grid-template-columns: 1fr 1fr; gap: 10px 12px; }
  dd { font-size: 20px; }
  dl .long dd { font-size: 13px; }
  table { width: 100%; }
  table, th { font-size: 12px; }
  th, td { padding: 6px 5px; }
  .drawn:nth-child(n + 6) { display: none; }
  .stacked thead, .stacked .drawn { display: none; }
  .stacked tr { display: flex; flex-wrap: wrap; gap: 0 14px; padding: 8px 0; border-top: 1px solid var(--rule); }
  .stacked td { min-width: 0; padding: 0; border: 0; }
  .stacked td::before { content: attr(data-name) " "; color: var(--faint); }
  .chart { height: 160px; }
  .narrow { display: inline; }
  .wide { display: none; }
}
@media print {
  section { break-inside: avoid; print-color-adjust: exact; }
}
`;
