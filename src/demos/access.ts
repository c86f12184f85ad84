import {clockOf, day, during, levelAt, minute, perDay, period, rhythms, second, weekday} from './clock.ts';
import {evenly, hex, seededRandom, trait, visitors, weighted} from './random.ts';
import {traffic, type Emit, type Size} from './traffic.ts';

const end = Date.parse('2025-06-11');
/** The payment service is down, and shoppers keep trying. */
const outage = period('2025-06-10T14:05Z', 50 * minute);
const crawl = period('2025-06-05T03:00Z', 40 * minute);

const site = 'https://shop.example.com';
const crawler = {address: '203.0.113.254', agent: 'ExampleBot/2.1 (+https://bot.example.com/about)'};

const agentOf = weighted([
  ['Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/136.0 Safari/537.36', 38],
  ['Mozilla/5.0 (iPhone; CPU iPhone OS 18_4 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148', 27],
  ['Mozilla/5.0 (Linux; Android 15) AppleWebKit/537.36 Chrome/136.0 Mobile Safari/537.36', 19],
  ['Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/18.4 Safari/605.1.15', 10],
  ['Mozilla/5.0 (X11; Linux x86_64; rv:138.0) Gecko/20100101 Firefox/138.0', 6],
]);
const sourceOf = weighted([
  ['-', 5],
  ['https://search.example.com/', 4],
  ['https://news.example.com/weekly', 1],
]);
const searchOf = evenly(['kettle', 'boots', 'desk+lamp', 'tent', 'headphones', 'gift+card']);
const probeOf = evenly(['/wp-login.php', '/.env', '/admin', '/old/index.html', '/sitemap.xml.gz']);
const networks = ['192.0.2', '198.51.100', '203.0.113'];

/** The ranges set aside for documentation. IPv4's are small, so most of a large crowd comes by IPv6. */
function addressOf(visitor: number): string {
  const host = 1 + Math.floor(visitor / 4);
  const network = networks[visitor % 4];
  return network && host < 254
    ? `${network}.${host}`
    : `2001:db8:1:${hex(0x1000 + (visitor >>> 15))}::${hex(0x8000 | visitor)}`;
}

const apacheDate = perDay(date => date.toUTCString().slice(5, 16).replaceAll(' ', '/'));

export function accessLog({seed, rows, days = 14}: Size & {days?: number}): Generator<string> {
  const random = seededRandom(seed);
  const nextVisitor = visitors(random, 0.3);
  const products = Math.min(50_000, 200 + Math.floor(rows / 100));

  function visit(start: number, emit: Emit): void {
    const isCrawler = during(crawl, start) && random.chance(0.9);
    const visitor = isCrawler ? 0 : nextVisitor();
    const {address, agent} = isCrawler ? crawler : {address: addressOf(visitor), agent: agentOf(trait(visitor, 0))};
    let referer = isCrawler ? '-' : sourceOf(random.next());
    let time = start;
    const request = (method: string, target: string, status: number, size: number) => {
      const outcome = status === 304 ? '304 -' : `${status} ${Math.ceil(random.around(size))}`;
      const stamp = `${apacheDate(time)}:${clockOf(time)} +0000`;
      emit(time, `${address} - - [${stamp}] "${method} ${target} HTTP/1.1" ${outcome} "${referer}" "${agent}"`);
    };
    const page = (target: string) => {
      request('GET', target, random.chance(0.002) ? 500 : 200, 14_000);
      referer = site + target;
      if (random.chance(0.2)) request('GET', '/static/app.js', random.chance(0.6) ? 304 : 200, 90_000);
      time += Math.ceil(random.around(25 * second));
    };

    if (isCrawler) return request('GET', probeOf(random.next()), 404, 300);
    if (random.chance(0.6)) page('/');
    if (random.chance(0.35)) page(`/search?q=${searchOf(random.next())}`);
    do page(`/products/${100 + random.popular(products)}`);
    while (random.chance(0.5));
    if (random.chance(0.05)) request('GET', '/favicon.ico', 404, 300);
    if (!random.chance(during(outage, time) ? 0.7 : 0.25)) return;
    page('/cart');
    while (during(outage, time)) {
      request('POST', '/api/checkout', 502, 160);
      time += Math.ceil(random.around(20 * second));
      if (random.chance(0.15)) return;
    }
    if (random.chance(0.6)) request('POST', '/api/checkout', 201, 600);
  }

  const level = (time: number) =>
    levelAt(rhythms.office, time) * (weekday(time) >= 5 ? 0.7 : 1) +
    (during(outage, time) ? 130 : 0) +
    (during(crawl, time) ? 150 : 0);
  return traffic({rows, random, period: {from: end - days * day, to: end}, level, visit});
}
