// The server has no setting for its address, and would listen on every interface.
const { Server } = require('net');
const listen = Server.prototype.listen;
Server.prototype.listen = function (port) {
  return listen.call(this, port, '127.0.0.1');
};
