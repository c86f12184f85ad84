import {crc32} from 'node:zlib';

/** A zip file of stored entries. */
export function zipOf(entries) {
  const [locals, centrals] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(entries)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const common = Buffer.alloc(26);
    common.writeUInt32LE(crc32(data), 10);
    common.writeUInt32LE(data.length, 14);
    common.writeUInt32LE(data.length, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    locals.push(Buffer.concat([Buffer.from('PK\x03\x04'), common, name, data]));
    centrals.push(Buffer.concat([Buffer.from('PK\x01\x02\0\0'), common, place, name]));
    offset += locals.at(-1).length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(centrals.length, 8);
  end.writeUInt16LE(centrals.length, 10);
  end.writeUInt32LE(Buffer.concat(centrals).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...locals, ...centrals, end]);
}

/** A row of inline strings and numbers. A cell that starts with `<` is its own XML. */
export function rowXml(cells, attributes = '') {
  const xml = cell => {
    if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
    return cell.startsWith('<') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  return `<row ${attributes}>${cells.map(xml).join('')}</row>`;
}

/** Styles 1 to 5 are a date, a date and time, a clock, a postcode and money. */
export function workbookOf(sheets, {strings = '', settings = ''} = {}) {
  const names = Object.keys(sheets);
  const each = make => names.map(make).join('');
  return zipOf({
    'xl/workbook.xml': `<workbook xmlns:r="r">${settings}<sheets>${each((name, at) => `<sheet name="${name}" r:id="s${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="s${at}" Type="x/worksheet" Target="${at % 2 ? '/xl/' : ''}s${at}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy hh:mm"/>
      <numFmt numFmtId="165" formatCode="00000"/><numFmt numFmtId="166" formatCode="[Red]0.00 &quot;USD&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 21, 165, 166].map(id => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/s${at}.xml`,
        `<worksheet><sheetData>${sheets[name].join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}
