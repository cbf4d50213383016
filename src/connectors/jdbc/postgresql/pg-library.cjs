// The build makes a bundle of this file, so that the driver costs nothing until a query needs it.
module.exports = require("pg");
