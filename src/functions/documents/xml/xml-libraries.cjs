// The build makes a bundle of this file, so that the libraries cost nothing until an XPath function runs.
exports.DOMImplementation = require("@xmldom/xmldom").DOMImplementation;
exports.parseXPath = require("xpath").parse;
