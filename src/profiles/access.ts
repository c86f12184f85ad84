import type {Profile} from './profile.ts';

export const access: Profile = {
  name: 'access',
  description: 'logs of requests, from web servers, proxies and load balancers',
  layouts: [
    {
      id: 'combined',
      formats: ['access', 'aws'],
      content: 'requests',
      // A level comes from an application log that is read beside it.
      roles: {user: ['ip'], event: ['path'], status: ['status'], level: ['level']},
      leading: ['status', 'method', 'path', 'ip', 'bytes', 'referer', 'agent', 'query'],
    },
    // For application logs in the same folder.
    {id: 'app', leading: ['level', 'message']},
    {id: 'system', leading: ['program', 'message']},
  ],
  report: {date: 'latest'},
};
