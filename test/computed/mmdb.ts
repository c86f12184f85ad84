// Writes a small IPv4 database in the MaxMind DB format, version 2, with 24-bit records.

const head = (type, size) => {
  const [short, extra] = size < 29 ? [size, []] : [29, [size - 29]];
  return type < 8 ? [(type << 5) | short, ...extra] : [short, type - 7, ...extra];
};

function encoded(value) {
  if (typeof value === 'string') return [...head(2, Buffer.byteLength(value)), ...Buffer.from(value)];
  if (typeof value === 'number') return [...head(6, 2), value >> 8, value & 255];
  if (Array.isArray(value)) return [...head(11, value.length), ...value.flatMap(encoded)];
  return [...head(7, Object.keys(value).length), ...Object.entries(value).flat().flatMap(encoded)];
}

/** Takes records by network, such as `192.0.2.0/24`. */
export function mmdb(networks) {
  const [nodes, data] = [[[]], []];
  for (const [network, record] of Object.entries(networks)) {
    const [address, length] = network.split('/');
    const octets = address.split('.').map(octet => Number(octet).toString(2).padStart(8, '0'));
    const bits = octets.join('').slice(0, Number(length)).split('');
    let node = 0;
    for (const bit of bits.slice(0, -1)) node = nodes[node][bit] ??= nodes.push([]) - 1;
    nodes[node][bits.at(-1)] = {offset: data.length};
    data.push(...encoded(record));
  }
  const tree = nodes.flatMap(node =>
    [node[0], node[1]].flatMap((next = nodes.length) => {
      const pointer = typeof next === 'number' ? next : nodes.length + 16 + next.offset;
      return [pointer >> 16, (pointer >> 8) & 255, pointer & 255];
    }),
  );
  const metadata = {
    node_count: nodes.length,
    record_size: 24,
    ip_version: 4,
    database_type: 'Test',
    languages: ['en'],
    binary_format_major_version: 2,
    binary_format_minor_version: 0,
    build_epoch: 1,
    description: {en: 'Made up for tests'},
  };
  const marker = [0xab, 0xcd, 0xef, ...Buffer.from('MaxMind.com')];
  return Buffer.from([...tree, ...Array(16).fill(0), ...data, ...marker, ...encoded(metadata)]);
}
