/** Runs a plan on a table, and turns each fit into an estimate. */
package org.counterweight.engine.run;
