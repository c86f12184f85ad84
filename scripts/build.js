// Builds the program into dist/.
import {buildProgram} from './build/program.js';
import {warmUp} from './build/warm-up.js';

// A profile of the program is easier to read with its names kept.
await buildProgram('dist', {minify: !process.argv.includes('--readable')});
if (!process.env.LOGDRILL_NO_WARM_UP) await warmUp('dist/logdrill.js');
