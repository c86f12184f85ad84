import type {Analysis} from '../analysis.ts';

export const findings: Analysis = {
  id: 'findings',
  title: 'Findings',
  description: 'what is different from the weeks before, by default on the latest day',
  options: [],
  needs: ['time'],
  async run(context) {
    const {findingsOf} = await import('./findings/result.ts');
    return findingsOf(context);
  },
};
