/** Finds the table in a file, and tells its reader which columns are needed. */
package org.counterweight.engine.source;
