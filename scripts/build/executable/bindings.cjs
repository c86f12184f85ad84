// Takes the place of the package `bindings`, with which better-sqlite3 looks for its add-on.
const {getRawAsset} = require('node:sea');
const {loadAddon} = require('./addon.js');

const addon = loadAddon(Buffer.from(getRawAsset('sqlite-addon')));
module.exports = () => addon;
