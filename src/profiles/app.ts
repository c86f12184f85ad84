import type {Profile} from './profile.ts';

const levelFields = ['level', 'severity', 'levelname', 'log.level', 'loglevel', 'lvl', 'PRIORITY'];
const messageFields = ['message', 'msg'];

export const app: Profile = {
  name: 'app',
  description: 'application logs as JSON, logfmt, syslog or text',
  layouts: [
    {
      id: 'app',
      formats: ['logfmt', 'syslog', 'log4j', 'cri', 'journal', 'text'],
      content: 'messages',
      needs: [levelFields, messageFields],
      roles: {event: ['level'], level: ['level']},
      leading: ['level', 'program', 'message'],
    },
    {
      // A system log without priorities. Only a few of its programs write a level.
      id: 'system',
      content: 'system',
      roles: {user: ['ip'], event: ['program']},
      leading: ['program', 'message', 'ip', 'remote_user'],
    },
    // For logs of requests in the same folder.
    {id: 'combined', roles: {user: ['ip'], status: ['status']}, leading: ['status', 'method', 'path', 'ip']},
  ],
  guessRoles: true,
  report: {date: 'latest'},
};
