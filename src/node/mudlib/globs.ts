// The build puts the package's code into this module, so that an embedder does not have to install it.
export { default as picomatch } from "picomatch";
