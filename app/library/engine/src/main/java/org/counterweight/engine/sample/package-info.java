/** Turns a table's usable rows into the task that a model is given. */
package org.counterweight.engine.sample;
