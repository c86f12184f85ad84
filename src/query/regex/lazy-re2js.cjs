// Most commands need no re2js. This file is CommonJS because only `require` can load a module in the middle of a
// synchronous call.
exports.loadRe2js = () => require('re2js');
