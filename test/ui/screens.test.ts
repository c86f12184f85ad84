// One process runs all of these, since loading the explorer takes as long as ten of its tests. Each file also runs alone.
import './screens/grid.ts';
import './screens/lines.ts';
import './screens/scope.ts';
import './screens/views.ts';
import './screens/walk.ts';
