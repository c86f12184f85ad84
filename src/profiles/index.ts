import {access} from './access.ts';
import {app} from './app.ts';
import {chat} from './chat.ts';
import {flights} from './flights.ts';
import {game} from './game.ts';
import {generic} from './generic.ts';
import {music} from './music.ts';
import type {Profile} from './profile.ts';
import {shop} from './shop.ts';

/** In the order in which they are tried, most specific first. */
export const builtInProfiles: Profile[] = [shop, flights, chat, game, music, access, app, generic];
