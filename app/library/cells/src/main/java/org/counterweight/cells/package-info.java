/** The one rule that turns a file's cells into columns. */
package org.counterweight.cells;
