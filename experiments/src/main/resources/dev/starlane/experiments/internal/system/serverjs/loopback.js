// Server.js has no setting for the address that it listens on, and a benchmark should not publish its data.
'use strict';
const { Server } = require('net');

const { listen } = Server.prototype;
Server.prototype.listen = function (port) {
  return listen.call(this, port, '127.0.0.1');
};
