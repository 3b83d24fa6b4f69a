/**
 * A table held in parts, which is all that the engine knows of where rows are. The package is not exported: it serves
 * the Spark modules, which are released with the engine.
 */
package org.counterweight.engine.parts;
