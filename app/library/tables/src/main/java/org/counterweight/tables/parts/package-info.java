/** A table as runs of rows, which may be here or on other machines. */
package org.counterweight.tables.parts;
