import Bowser from 'bowser';
import {isbot} from 'isbot';
import type {Value} from '../query/value.ts';

/** The libraries' expressions can take very long on a long text, and real agents are far shorter than this. */
const maxLength = 500;

/** The product that a program names itself as: `curl`, or `AhrefsBot` inside a browser's agent. */
function productOf(agent: string): string | null {
  const named = /[\w.-]*(?:bot|spider|crawler|slurp)\b/i.exec(agent.replaceAll(/\+?https?:\S+|\S+@\S+/g, ''));
  const product = named?.[0] ?? /compatible; (?!MSIE)([^/;)]+)/.exec(agent)?.[1] ?? /^[^/;(]+/.exec(agent)?.[0];
  const name = product?.replace(/ (?:v?\d|-)[^]*/, '').trim();
  return name && name !== 'Mozilla' ? name : null;
}

/** `browser`, `os`, `device` or `bot`. A request that sent no agent has none of them. */
export function agentField(name: string, text: string): Value {
  const agent = text.slice(0, maxLength).trim();
  if (agent === '' || agent === '-') return null;
  const isBot = isbot(agent);
  if (name === 'bot') return String(isBot);
  const parser = Bowser.getParser(agent, true);
  if (name === 'os') return parser.getOSName() || null;
  if (name === 'device') return isBot ? 'bot' : parser.getPlatformType() || null;
  // Bowser takes an unknown agent's first words for its name.
  const browser = parser.getBrowserName();
  const known = Object.values(Bowser.BROWSER_MAP).includes(browser) ? browser : null;
  return isBot ? (productOf(agent) ?? known) : (known ?? productOf(agent));
}
