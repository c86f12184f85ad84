import type {ComputedGroup} from '../query/computed.ts';
import type {Value} from '../query/value.ts';
import {hostOf, routeOf} from './route.ts';

/** Gives the value of a computed field, such as `browser`, for one input. */
export type FieldFunction = (name: string, input: string) => Value;

/** The function for a group whose values depend on their input alone, as all but patterns do. */
export async function functionFor({computation, files = []}: ComputedGroup): Promise<FieldFunction> {
  if (computation === 'agent') return (await import('./agent.ts')).agentField;
  if (computation === 'geo') return (await import('./geo.ts')).geoFields(files);
  return computation === 'route' ? (_, path) => routeOf(path) : (_, address) => hostOf(address);
}

const maxRemembered = 50_000;

/** One field's function, which remembers its recent results. */
export function memoized(compute: FieldFunction, name: string): (input: string) => Value {
  const results = new Map<string, Value>();
  return input => {
    let result = results.get(input);
    if (result === undefined) {
      if (results.size >= maxRemembered) results.clear();
      results.set(input, (result = compute(name, input)));
    }
    return result;
  };
}
